package engine

// replicas is several copies of a queue, over which jobs spread at random.
type replicas struct {
	queue *Queue
	// copies holds nil for those that no job has come to yet.
	copies []discipline
}

// arrive takes a job whose replica has been drawn.
func (q *replicas) arrive(r *Replication, id int32, now, service float64) (allBusy bool) {
	replica := &q.copies[r.jobs[id].replica]
	if *replica == nil {
		*replica = newReplica(q.queue)
	}
	return (*replica).arrive(r, id, now, service)
}

func (q *replicas) wake(r *Replication, id int32, now float64) {
	q.copies[r.jobs[id].replica].(holder).wake(r, id, now)
}
