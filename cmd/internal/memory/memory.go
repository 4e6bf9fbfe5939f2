// Package memory prepares the process for a short, fast run, merely by being imported.
package memory

import (
	"runtime"
	"runtime/debug"
)

const (
	// hugeHeap is how much of the heap may use huge pages. Only what is used takes memory.
	hugeHeap = 128 << 20
	// ballastSize delays the first collection until about that much is allocated.
	ballastSize = 48 << 20
	// pipeSize is the most that Linux gives a user's pipe by default.
	pipeSize = 1 << 20
)

// init cuts three costs that weigh on a run of tens of milliseconds: a page fault for
// each 4 KiB of new heap, collecting a heap that is still small, and waking the reader of a
// pipe for each 64 KiB of output. It runs before most other packages' do, which would set off a collection.
func init() {
	widenStandardOutput(pipeSize)
	// The ballast counts as live in one collection, which sets the goal of the next. Being
	// untouched, it takes no memory.
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	ballast := make([]byte, ballastSize)
	// The advice stays with the addresses, which the collection frees for reuse.
	adviseHugePages(hugeHeap)
	runtime.GC()
	runtime.KeepAlive(ballast)
}
