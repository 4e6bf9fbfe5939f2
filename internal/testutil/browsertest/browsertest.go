// Package browsertest opens HTML pages in Chromium, for tests.
package browsertest

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

//go:embed layout.js
var findLayoutFaults string

// Browser is one tab of a headless Chromium.
type Browser struct {
	ctx context.Context

	mu sync.Mutex
	// faults are the requests and messages since a page was opened.
	faults []string
	page   string
}

// Start starts a browser that ends with the test. Without Chromium the test is
// skipped, unless HEADROOM_NEED_BROWSER is set, as it is in CI.
func Start(t *testing.T) *Browser {
	t.Helper()
	// The sandbox does not start as root, and the pages are the test's own.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.NoSandbox, chromedp.WSURLReadTimeout(2*time.Minute))
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stop := chromedp.NewContext(allocator)
	t.Cleanup(func() {
		stop()
		stopAllocator()
	})
	b := &Browser{ctx: ctx}
	err := chromedp.Listen(ctx, b.record)
	if errors.Is(err, exec.ErrNotFound) && os.Getenv("HEADROOM_NEED_BROWSER") == "" {
		t.Skip("Chromium is not installed")
	}
	if err != nil {
		t.Fatalf("cannot start Chromium; install it, as .ci/run does: %v", err)
	}
	return b
}

func (b *Browser) record(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if address := e.Request.URL; address != b.page && !strings.HasPrefix(address, "data:") {
			b.faults = append(b.faults, "request: "+address)
		}
	case *log.EventEntryAdded:
		b.faults = append(b.faults, "log: "+e.Entry.Text)
	case *runtime.EventConsoleAPICalled:
		b.faults = append(b.faults, "console: "+string(e.Type))
	case *runtime.EventExceptionThrown:
		b.faults = append(b.faults, "exception: "+e.ExceptionDetails.Text)
	}
}

// Faults opens a page on a desktop, a tablet, a phone and A4 paper. It lists each
// request that the page makes, each message that it logs, and whatever overlaps
// or is cut off.
func (b *Browser) Faults(t *testing.T, html []byte) []string {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "page.html")
	must(os.WriteFile(path, html, 0o600))
	address := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
	b.mu.Lock()
	b.faults, b.page = nil, address
	b.mu.Unlock()
	must(chromedp.Do(b.ctx, chromedp.Navigate(address)))

	var faults []string
	for _, device := range []struct {
		media string
		width int64
	}{{"screen", 1280}, {"screen", 820}, {"screen", 360}, {"print", 680}} {
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: device.media})
		must(err)
		must(chromedp.Do(b.ctx, chromedp.EmulateViewport(device.width, 800)))
		found, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](findLayoutFaults))
		must(err)
		for _, fault := range found {
			faults = append(faults, fmt.Sprintf("%s %d px: %s", device.media, device.width, fault))
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	return append(faults, b.faults...)
}

// Text returns what the open page shows in the elements that match a CSS selector.
func (b *Browser) Text(t *testing.T, selector string) []string {
	t.Helper()
	script := fmt.Sprintf(`[...document.querySelectorAll(%q)].map(e => e.textContent)`, selector)
	texts, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](script))
	if err != nil {
		t.Fatal(err)
	}
	return texts
}
