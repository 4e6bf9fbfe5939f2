package sweep

import (
	"math"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// sketch draws the plot in characters.
func (p plot) sketch() []string {
	const columns = 61
	rowsATick := max(2, 10/(len(p.ticks)-1))
	grid := make([][]rune, rowsATick*(len(p.ticks)-1)+1)
	for row := range grid {
		grid[row] = []rune(strings.Repeat(" ", columns))
	}
	for _, point := range p.points {
		column := int(math.Round(p.x(point.Value) * (columns - 1)))
		for row := range grid {
			switch {
			case point.Cost != nil && row == int(math.Round(p.y(*point.Cost)*float64(len(grid)-1))):
				grid[row][column] = '●'
			case point.Status == result.Infeasible:
				grid[row][column] = '×'
			case point.Cost == nil && row == 0:
				grid[row][column] = '?'
			}
		}
	}
	margin := 0
	for k := range p.ticks {
		margin = max(margin, len(p.tick(k)))
	}
	var lines []string
	for row, marks := range slices.Backward(grid) {
		label, axis := "", " │ "
		if row%rowsATick == 0 {
			label, axis = p.tick(row/rowsATick), " ┤ "
		}
		lines = append(lines, strings.Repeat(" ", margin-len(label))+label+axis+string(marks))
	}
	indent := strings.Repeat(" ", margin+1)
	first, last := p.value(p.points[0].Value), p.value(p.points[len(p.points)-1].Value)
	between := strings.Repeat(" ", max(1, columns-readable.Width(first+last)))
	lines = append(lines, indent+"└"+strings.Repeat("─", columns+1), indent+"  "+first+between+last)
	if key := p.key("× impossible.", "? no design found."); key != "" {
		lines = append(lines, indent+"  "+key)
	}
	return lines
}
