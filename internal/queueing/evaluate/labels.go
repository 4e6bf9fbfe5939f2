package evaluate

import (
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/model/result"
)

// Labels returns a function that gives the accuracy of any row, in its worst case
// or not. The function is not safe for concurrent use.
func (d Design) Labels() func(constraint.ID) result.Accuracy {
	l := labeller{set: d.Set, exactness: &exactnessByCase{Design: d}, chains: map[chainKey]chainLabels{}}
	return l.of
}
