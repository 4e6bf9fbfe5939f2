package readable

import (
	"strings"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Accuracy writes a label of accuracy.
func Accuracy(a result.Accuracy) string { return strings.ReplaceAll(string(a), "_", " ") }

// Independence names the assumption that [Kleinrock] states.
const Independence = "Kleinrock's independence assumption"

// Kleinrock says what a packet network's figures assume of packet sizes.
// For any other network it is empty.
func Kleinrock(n *model.Network) string {
	switch {
	case len(n.Links) == 0:
		return ""
	case n.KeepPacketSize:
		return "Packets keep their size. The formulas draw it afresh at each link (" + Independence + "), " +
			"so they are approximate behind a first link; simulation keeps it."
	}
	return "A packet's size is drawn afresh at each link (" + Independence + ")."
}
