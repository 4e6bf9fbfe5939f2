package chain

// Components returns the states of each strongly connected component, each
// after all that it leads to.
func (c *Chain) Components() [][]int32 {
	var all [][]int32
	for _, b := range c.blocks {
		all = append(all, b.states)
	}
	for state := int32(0); c.Ordered() && int(state) < c.Len(); state++ {
		all = append(all, []int32{state})
	}
	return all
}
