package fields

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// nodeID tells nodes apart, and is the same for copies of one.
type nodeID struct {
	source    *doc.Source
	at, keyAt doc.Pos
	kind      doc.Kind
	key       string
}

func identify(n *doc.Node) nodeID { return nodeID{n.Source, n.At, n.KeyAt, n.Kind, n.Key} }

// fail reports a fault in a node, unless the node stands in for a missing one.
func (d *decoder) fail(n *doc.Node, cause, remedy string) {
	if n.Source != nil && !d.Full() {
		d.faulty[identify(n)] = true
		d.Fail(n.Place(), n.Label()+cause, remedy)
	}
}

// mark records that a node holds what Validate calls by the given path.
func (d *decoder) mark(n *doc.Node, path ...string) {
	if d.places != nil && n != nil {
		d.places[strings.Join(path, ".")] = n
	}
}

// locate reports Validate's problems at their places in the files. A valid model
// should not pay for recording places, so this decodes the document again.
func (d *decoder) locate(err error) {
	problems, _ := errors.AsType[model.Problems](err)
	if len(problems) == 0 {
		return
	}
	again := newDecoder(d.root, &doc.Report{})
	again.places = map[string]*doc.Node{}
	again.logs = d.logs
	again.decode()
	type fault struct {
		node   nodeID
		remedy string
	}
	reported := map[fault]bool{}
	for _, p := range problems {
		n := again.find(p.Place)
		f := fault{identify(n), p.Remedy}
		if strings.HasPrefix(p.Cause, "cannot be NaN") { // the stand-in for a value that has been reported
			continue
		}
		if p.Place == "" || d.faulty[f.node] || reported[f] && n != d.root { // one bad default spoils many resources
			continue
		}
		reported[f] = true
		place := n.Place()
		if n.Key != "" && strings.HasPrefix(p.Cause, "unknown ") && n.Key != n.Text && strings.HasSuffix(p.Cause, suggest.Quote(n.Key)) {
			place = n.KeyPlace()
		}
		d.Fail(place, fmt.Sprintf("%s: %s", doc.Printable(p.Place), p.Cause), p.Remedy)
	}
	if d.Count() == 0 {
		d.Fail(d.root.Place(), problems[0].Cause, problems[0].Remedy)
	}
}

// find returns the node at a path, or the nearest that holds it. It starts from
// the longest part of the path that was marked.
func (d *decoder) find(path string) *doc.Node {
	for end := len(path); end > 0; end = strings.LastIndexAny(path[:end], ".[") {
		if n, marked := d.places[path[:end]]; marked {
			return descend(n, path[end:])
		}
	}
	return descend(d.root, "."+path)
}

// descend follows a path of .key and [index] steps as far as it can. Keys may hold
// dots themselves, so the longest key that fits is taken.
func descend(n *doc.Node, path string) *doc.Node {
	if index, rest, found := strings.Cut(path, "]"); found && n.Kind == doc.List && path[0] == '[' {
		if i, err := strconv.Atoi(index[1:]); err == nil && 0 <= i && i < len(n.Items) {
			return descend(&n.Items[i], rest)
		}
	}
	if n.Kind != doc.Map || path == "" {
		return n
	}
	var best *doc.Node
	for i := range n.Items {
		entry := &n.Items[i]
		rest, fits := strings.CutPrefix(path[1:], entry.Key)
		if fits && (rest == "" || rest[0] == '.' || rest[0] == '[') && (best == nil || len(entry.Key) > len(best.Key)) {
			best = entry
		}
	}
	if best == nil {
		return n
	}
	return descend(best, path[1+len(best.Key):])
}
