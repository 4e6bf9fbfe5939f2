package fields

import (
	"cmp"
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// decoder turns a document whose files have been read into a network. It checks
// the form of each value, and leaves what the values mean to Validate.
type decoder struct {
	*doc.Report
	root    *doc.Node
	network *model.Network
	// bare gives the unit of a number that has none.
	bare [quantity.Size + 1]string

	overrides overrides
	settings  settings // of the resource being read
	offers    int      // options and modules read so far
	sites     map[string]site
	nodes     map[string]*model.Resource // by name, made when work needs them
	emptyRows []*doc.Node
	seen      map[string]struct{} // the keys of the last large map
	slips     slips
	ledger    *money.Ledger // made when a price has a unit
	rateKind  quantity.Kind // of the resource being read
	logs      *sourceLogs
	// The traffic that scenarios may change, by name.
	flows map[string]*model.Flow
	named map[string]*model.Demand
	// changes is the place of the scenarios or periods being read.
	changes string

	// partial is set when a file that the model needs could not be read.
	partial bool
	// faulty holds the nodes that have been reported, so that none is twice.
	faulty map[nodeID]bool
	// places is nil, except in the second pass that finds where problems lie.
	places map[string]*doc.Node
}

// Decoded is a network whose meaning has yet to be checked.
type Decoded struct {
	Network *model.Network
	decoder *decoder
}

// Decode reads a document whose files have been read, or some of them if partial
// is set. Logs are left to readLog, which is nil where there are no files. Its faults
// go to the report.
func Decode(root *doc.Node, report *doc.Report, partial bool, readLog LogReader) Decoded {
	d := newDecoder(root, report)
	d.partial, d.logs.read = partial, readLog
	return Decoded{d.decode(), d}
}

// Check reports the problems that validate finds, at their places in the files.
func (d Decoded) Check(validate func(*model.Network) error) {
	if !d.decoder.lostResources() {
		d.decoder.locate(validate(d.Network))
	}
}

func newDecoder(root *doc.Node, report *doc.Report) *decoder {
	return &decoder{Report: report, root: root, network: &model.Network{}, bare: BareUnits(model.Units{}), faulty: map[nodeID]bool{}, slips: newSlips(),
		logs: &sourceLogs{known: map[nodeID]*model.Log{}}}
}

func (d *decoder) decode() *model.Network {
	root, n := d.root, d.network
	d.mark(root)
	networkPart.decode(d, n, root)
	d.readOverrides()
	d.slips.resources = make([]stated, 0, len(itemsOf(root.Get("links")))+len(cmp.Or(root.Get("nodes"), &doc.Node{}).Items))
	d.readNodes()
	n.Arrivals = d.arrivals(root.Get("arrivals"))
	n.Routing = d.routing(root.Get("routing"))
	d.readFlows()
	d.checkEmptyRows()
	d.readTransit()
	d.readSites()
	d.readLinks()
	d.checkOverridesUsed()
	n.Demands = d.demands(root.Get("demands"), "demands", nil)
	d.settleLogs()
	d.readTargets()
	d.readScenarios()
	d.readPlan()
	d.warnOfSlips()
	return n
}

// lostResources reports whether nodes or links are missing through a fault, in
// which case every mention of one would be reported as well.
func (d *decoder) lostResources() bool {
	sections := []string{"nodes", "links", "import"}
	return d.partial || d.logs.unread || slices.ContainsFunc(d.root.Items, func(entry doc.Node) bool {
		if slices.Contains(sections, entry.Key) {
			return d.faulty[identify(&entry)]
		}
		return !IsTopLevel(entry.Key) && suggest.Nearest(entry.Key, sections) != ""
	})
}
