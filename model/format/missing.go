package format

import (
	"path/filepath"
	"strings"

	"github.com/headroom/headroom/internal/fields"
	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/model"
)

// isMatrix reports whether a file held traffic and no network to carry it.
func isMatrix(n *model.Network) bool { return len(n.Nodes)+len(n.Links) == 0 && len(n.Demands) > 0 }

// missingLines returns example lines for what another tool's file cannot say.
func missingLines(n *model.Network) (lines []string) {
	packets := len(n.Links)+len(n.Demands) > 0
	if packets && n.PacketSize == 0 {
		lines = append(lines, "packet_size: 1000B")
	}
	if isMatrix(n) {
		lines = append(lines, "links: links.csv")
	}
	if len(n.Links) > 0 && len(n.Demands)+len(n.Scenarios) == 0 {
		example := fields.EncodeDemand(&model.Demand{From: n.Links[0].From, To: n.Links[0].To, Rate: 1e9})
		lines = append(lines, "demands: ["+doc.Inline(&example)+"]")
	}
	if len(n.Targets) == 0 && packets {
		lines = append(lines, `targets: [{wait: 1ms, flow: "*"}]`)
	} else if len(n.Targets) == 0 {
		lines = append(lines, "targets: [{delay: 1s}]")
	}
	return lines
}

// lacking names the keys of the missing lines.
func lacking(lines []string) string {
	keys := make([]string, len(lines))
	for i, line := range lines {
		keys[i], _, _ = strings.Cut(line, ":")
	}
	return strings.Join(keys, " or ")
}

// explainMissing shows the model file that another tool's file needs around it.
func (l *loader) explainMissing(path string, n *model.Network) {
	file := doc.Inline(&doc.Node{Text: filepath.Base(path)})
	lines := append([]string{"import: " + file}, missingLines(n)...)
	cause := "the file gives no " + lacking(lines[1:])
	if isMatrix(n) {
		lines[0], cause = "traffic: "+file, "the file is a traffic matrix, and gives no links"
	}
	remedy := "write a model file beside it with lines such as these:\n    " + strings.Join(lines, "\n    ")
	switch {
	case l.unfinished:
		l.Warn(path, cause+"; the comments at the end of the model show the lines to add")
	case len(n.Links)+len(n.Demands) > 0:
		l.Fail(path, cause, remedy)
	default:
		l.Warn(path, cause+"; to set some, write a model file beside it with the lines `"+strings.Join(lines, "` and `")+"`")
	}
}
