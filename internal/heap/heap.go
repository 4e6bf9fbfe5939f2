// Package heap is a priority queue that, unlike container/heap, allocates nothing
// for each value: the simplex method pushes millions a second.
package heap

// Heap yields its values by rising priority. The zero value is empty.
type Heap[T any] struct{ slots []slot[T] }

type slot[T any] struct {
	priority float64
	value    T
}

// Len returns the number of values.
func (h *Heap[T]) Len() int { return len(h.slots) }

// Least returns the priority of the next value. The heap must not be empty.
func (h *Heap[T]) Least() float64 { return h.slots[0].priority }

// First returns the next value, and leaves it in the heap, which must not be empty.
func (h *Heap[T]) First() T { return h.slots[0].value }

// Clear empties the heap.
func (h *Heap[T]) Clear() { h.slots = h.slots[:0] }

// Push adds a value.
func (h *Heap[T]) Push(priority float64, value T) {
	at := len(h.slots)
	h.slots = append(h.slots, slot[T]{})
	for ; at > 0 && h.slots[(at-1)/2].priority > priority; at = (at - 1) / 2 {
		h.slots[at] = h.slots[(at-1)/2]
	}
	h.slots[at] = slot[T]{priority, value}
}

// Pop removes the value of least priority. The heap must not be empty.
func (h *Heap[T]) Pop() T {
	n := len(h.slots) - 1
	top, last, at := h.slots[0].value, h.slots[n], 0
	for child := 1; child < n; child = 2*at + 1 {
		if child+1 < n && h.slots[child+1].priority < h.slots[child].priority {
			child++
		}
		if h.slots[child].priority >= last.priority {
			break
		}
		h.slots[at], at = h.slots[child], child
	}
	h.slots[at] = last
	h.slots[n] = slot[T]{}
	h.slots = h.slots[:n]
	return top
}
