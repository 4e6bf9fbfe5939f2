package document

import (
	"fmt"
	"html"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/render/readable"
)

// SVG is a drawing, styled by the classes of the page. Text enters it only
// escaped, through [SVG.Add].
type SVG struct {
	Width, Height float64
	// Label describes the drawing to those who cannot see it.
	Label string
	body  strings.Builder
}

// markup is a string that no variable converts to unasked: a constant.
type markup string

// Add appends markup in which each %v stands for a number or an escaped string.
func (s *SVG) Add(format markup, args ...any) {
	for i, arg := range args {
		switch value := arg.(type) {
		case float64:
			args[i] = strconv.FormatFloat(value, 'f', 1, 64)
		default:
			args[i] = escapeHTML(fmt.Sprint(value))
		}
	}
	fmt.Fprintf(&s.body, string(format), args...)
}

func (s *SVG) String() string {
	role := `aria-hidden="true"`
	if s.Label != "" {
		role = `role="img" aria-label="` + escapeHTML(s.Label) + `"`
	}
	return fmt.Sprintf(`<svg viewBox="0 0 %.0f %.0f" width="%.0f" height="%.0f" %s>%s</svg>`,
		s.Width, s.Height, s.Width, s.Height, role, s.body.String())
}

// TextWidth is a generous estimate of how wide text is at a font size.
func TextWidth(text string, size float64) float64 {
	ems := 0.0
	for _, r := range readable.Inert(text) {
		switch {
		case strings.ContainsRune(" .,:;'|!/()ijlt", r):
			ems += 0.4
		case r > 0x7f || strings.ContainsRune("mwMW@%&", r):
			ems += 1.05
		case r >= 'a' && r <= 'z' || r >= '0' && r <= '9':
			ems += 0.65
		default:
			ems += 0.8
		}
	}
	return ems * size
}

// Fit clips text until it is no wider than width.
func Fit(text string, size, width float64) string {
	fitted := readable.Name(text)
	for most := min(len(text), 64); most > 1 && TextWidth(fitted, size) > width; most-- {
		fitted = readable.Clip(text, most)
	}
	return fitted
}

func escapeHTML(text string) string { return html.EscapeString(readable.Inert(text)) }
