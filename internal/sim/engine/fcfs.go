package engine

// fcfs serves first come, first served. No later job can affect an earlier one,
// so a departure is known on arrival: the job starts when the first server falls
// free (Kiefer and Wolfowitz's recursion). A visit therefore takes one event, and
// the queue keeps no jobs.
type fcfs struct {
	servers int
	// free holds only the servers that were ever needed.
	free freeTimes
}

func (q *fcfs) arrive(r *Replication, id int32, now, service float64) (allBusy bool) {
	var start float64
	if loneServer := q.servers == 1 && len(q.free) == 1; loneServer {
		// The commonest case needs no heap.
		start = max(now, q.free[0])
		q.free[0] = r.clock.at(start + service)
	} else {
		start = q.free.take(r.clock, now, service, q.servers)
	}
	r.depart(id, start+service, start-now, service)
	return start > now
}

// freeTimes is a binary heap of the times at which a queue's servers fall free.
type freeTimes []float64

// firstStart returns when a server is first free, from now on.
func (f freeTimes) firstStart(now float64, servers int) float64 {
	if len(f) < servers {
		return now
	}
	return max(now, f[0])
}

// take gives a job to the server that is free first, and returns when service starts.
func (f *freeTimes) take(c clock, now, service float64, servers int) float64 {
	allBusy := len(*f) == 0 || (*f)[0] > now
	if allBusy && len(*f) < servers {
		f.push(c.at(now + service))
		return now
	}
	start := max(now, (*f)[0])
	f.replaceFirst(c.at(start + service))
	return start
}

// push adds a time at the bottom, and lets it rise past the later ones.
func (f *freeTimes) push(time float64) {
	heap := append(*f, 0)
	i := len(heap) - 1
	for ; i > 0 && heap[(i-1)/2] > time; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i], *f = time, heap
}

// replaceFirst puts a time in place of the earliest, and lets it sink past the earlier ones.
func (f freeTimes) replaceFirst(time float64) {
	i := 0
	for child := 1; child < len(f); i, child = child, 2*child+1 {
		if rightIsEarlier := child+1 < len(f) && f[child+1] < f[child]; rightIsEarlier {
			child++
		}
		if f[child] >= time {
			break
		}
		f[i] = f[child]
	}
	f[i] = time
}
