package drawing

import "github.com/headroom/headroom/internal/render/document"

// Picture returns the panels in both widths, with plots of some height.
func (p *Periods) Picture(plotHeight float64) *document.Picture {
	return &document.Picture{Wide: p.Draw(wide, plotHeight), Narrow: p.Draw(narrow, plotHeight)}
}
