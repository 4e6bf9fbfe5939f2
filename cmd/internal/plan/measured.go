package plan

import (
	"slices"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/store"
)

// AddMeasured prepares what a file or a query says of the network n for the store.
func AddMeasured(to *store.Measurements, n *model.Network, measured *format.Measured) {
	for _, at := range measured.Matrices {
		to.AddMatrix(at)
	}
	sources := storedSources(n, measured)
	for _, sample := range measured.Samples {
		to.Add(sources[sample.Source], sample.Time, sample.Rate)
	}
}

// storedSources names a demand only where its pair of sites has others, so that the
// measurements still apply when a later version renames it.
func storedSources(n *model.Network, measured *format.Measured) []store.Source {
	demands := map[store.Source][]string{}
	for _, d := range n.Demands {
		pair := store.Source{From: d.From, To: d.To}
		demands[pair] = append(demands[pair], d.Name)
	}
	sources := make([]store.Source, len(measured.Sources))
	for i, s := range measured.Sources {
		sources[i] = store.Source(s)
		pair := store.Source{From: s.From, To: s.To}
		hasOthers := slices.ContainsFunc(demands[pair], func(name string) bool { return name != s.Flow })
		if s.Node == "" && (!hasOthers || len(measured.Matrices) > 0) {
			sources[i] = pair
		}
	}
	return sources
}
