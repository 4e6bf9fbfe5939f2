package chain

import "slices"

// Numbering gives keys the numbers from 0 on, in the order in which they first come. The
// zero value is ready. It is made for routes, most of which are short enough for a list
// to be searched sooner than a map is built.
type Numbering[K comparable] struct {
	Keys  []K
	index map[K]int32
}

const mostListed = 48

// Of returns a key's number, and whether the key is new.
func (n *Numbering[K]) Of(key K) (number int32, isNew bool) {
	if n.index == nil {
		if at := slices.Index(n.Keys, key); at >= 0 {
			return int32(at), false
		}
	} else if number, known := n.index[key]; known {
		return number, false
	}
	if n.Keys = append(n.Keys, key); len(n.Keys) > mostListed {
		if n.index == nil {
			n.index = map[K]int32{}
		}
		for i := len(n.index); i < len(n.Keys); i++ {
			n.index[n.Keys[i]] = int32(i)
		}
	}
	return int32(len(n.Keys) - 1), true
}
