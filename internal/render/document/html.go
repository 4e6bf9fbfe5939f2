package document

import (
	"bufio"
	_ "embed"
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/headroom/headroom/internal/render/readable"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string
)

// page is parsed at first use, so that other formats do not pay for it.
var page = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"inert": readable.Inert,
		"prose": func(text string) string { return strings.Join(breakable(text, "\u00a0"), " ") },
		"stack": stack,
		"style": func() template.CSS { return template.CSS(pageStyle) },
		"svg":   func(s *SVG) template.HTML { return template.HTML(s.String()) },
		"bar":   func(b *Bar) template.HTML { return template.HTML(b.svg()) },
	}).Parse(pageSource))
})

// WriteHTML writes the document as one page, with no script and no request.
func (d *Document) WriteHTML(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	if err := page().Execute(buffered, d); err != nil {
		return err
	}
	return buffered.Flush()
}

// svg draws a bar that stretches to the width the page gives it.
func (b *Bar) svg() string {
	var bar SVG
	bar.Add(`<svg class="bar" aria-hidden="true"><rect class="track" y="3" width="100%%" height="8" rx="2"/>`)
	if b.Value > 0 {
		bar.Add(`<rect class="fill" y="3" width="%v%%" height="8" rx="2"/>`, 100*min(max(b.Value, 0.005), 1))
	}
	if b.Mark > 0 {
		bar.Add(`<rect class="mark" x="%v%%" width="2" height="14"/>`, 100*min(b.Mark, 0.97))
	}
	return bar.body.String() + "</svg>"
}
