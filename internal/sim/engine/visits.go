package engine

import (
	"math"
	"slices"
)

// visit is a job on its way to a queue, in a [Sweep].
type visit struct {
	// time is when it gets there, and wait how long it has waited so far.
	time, wait float64
	hop, job   int32
}

// before is the event loop's order: by time, and then by the order of entry.
func (v *visit) before(other *visit) bool {
	return v.time < other.time || v.time == other.time && v.job < other.job
}

// later is max for times, which are never negative, so that their bits are in their order.
// It compiles to no branch, and spares the care that max takes of NaN.
func later(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a), math.Float64bits(b)))
}

// sortVisits sorts a queue's departures. Those of one server are in order already, and
// those of a few nearly so, which suits insertion. It gives that up if they are not.
func sortVisits(visits []visit) {
	const movesPerVisit = 32
	moves := 0
	for i := 1; i < len(visits); i++ {
		if !visits[i].before(&visits[i-1]) {
			continue
		}
		v, at := visits[i], i
		for ; at > 0 && v.before(&visits[at-1]); at-- {
			visits[at] = visits[at-1]
		}
		visits[at] = v
		if moves += i - at; moves > movesPerVisit*len(visits) {
			slices.SortFunc(visits, func(a, b visit) int { return int(oneIf(b.before(&a)) - oneIf(a.before(&b))) })
			return
		}
	}
}

// merger merges sorted lists in memory that it keeps.
type merger [2][]visit

// merge returns the visits of all lists in order, until it is next called. It merges them
// two at a time, in rounds, and spoils the list of lists.
func (m *merger) merge(lists [][]visit) []visit {
	total := 0
	for _, list := range lists {
		total += len(list)
	}
	for round := 0; len(lists) > 1; round++ {
		m[round%2] = slices.Grow(m[round%2][:0], total)
		room := m[round%2][:total]
		for i := 0; i < len(lists); i += 2 {
			var second []visit
			if i+1 < len(lists) {
				second = lists[i+1]
			}
			merged := room[:len(lists[i])+len(second)]
			mergeTwo(merged, lists[i], second)
			lists[i/2], room = merged, room[len(merged):]
		}
		lists = lists[:(len(lists)+1)/2]
	}
	if len(lists) == 0 {
		return nil
	}
	return lists[0]
}

func mergeTwo(into, a, b []visit) {
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		if b[j].before(&a[i]) {
			into[i+j] = b[j]
			j++
		} else {
			into[i+j] = a[i]
			i++
		}
	}
	copy(into[i+j:], a[i:])
	copy(into[len(a)+j:], b[j:])
}

// visitHeap is a binary heap, with the earliest visit first. Package heap has no way to break ties.
type visitHeap []visit

func (h *visitHeap) push(v visit) {
	heap := append(*h, v)
	i := len(heap) - 1
	for ; i > 0 && v.before(&heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i], *h = v, heap
}

func (h *visitHeap) pop() visit {
	heap, n := *h, len(*h)-1
	first, last, i := heap[0], heap[n], 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && heap[child+1].before(&heap[child]) {
			child++
		}
		if !heap[child].before(&last) {
			break
		}
		heap[i] = heap[child]
	}
	heap[i], *h = last, heap[:n]
	return first
}
