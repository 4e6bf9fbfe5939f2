package browsertest

import (
	"strings"
	"testing"
)

func TestFindsEachKindOfFault(t *testing.T) {
	const page = `<!doctype html><img src="missing.png"><script>console.error("x"); throw new Error("y")</script>
<h1 style="width: 2000px">wide</h1>
<figure><svg width="200" height="60"><text x="10" y="20">first</text><text x="14" y="22">second</text><text x="190" y="50">third</text></svg></figure>`
	faults := strings.Join(Start(t).Faults(t, []byte(page)), "\n")
	for _, want := range []string{"request: file:", "log: ", "console: error", "exception: ", "scrolls sideways", "overlaps a label: second", "cut off: third"} {
		if !strings.Contains(faults, want) {
			t.Errorf("no %q among:\n%s", want, faults)
		}
	}
}
