package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/logs"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/sim/engine"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Replayer runs a model's logs through any design of it. A replay starts empty, counts
// every job and ends when the last has left, so it needs no warm-up.
type Replayer struct {
	// Design has no sizes. Its routes and targets are the model's, but its loads know
	// nothing of the work in the logs.
	Design evaluate.Design
	// Limits are what a design must keep to: first the rows of the targets, one for each
	// of Rows, and then max_utilization at each queue that it caps.
	Limits []Question
	Rows   []constraint.ID

	cases []*replayCase
	// spread is the widest [engine.Log.Spread].
	spread float64
}

// replayCase is the sources of one case.
type replayCase struct {
	// compiled has no sizes.
	*compiled
	// feeds are in the order in which jobs of one instant enter, and visits says how often
	// a job of each is in each state of its flow, if none is lost.
	feeds  []engine.Feed
	visits []stateVisits
	// duration is the span of the logs, at the case's speed.
	duration float64
	// cutOffRate is the jobs a second that failures leave with no route.
	cutOffRate float64
	// drawn says that chance has a part, so that replays differ.
	drawn bool
}

type stateVisits struct {
	first  int
	counts []float64
}

// mostSteps is the most states that the jobs of one replay may pass through: about 5 GB.
const mostSteps = 400_000_000

// NewReplayer prepares the design of a model that has logs.
func NewReplayer(ctx context.Context, d evaluate.Design) (*Replayer, error) {
	if sys := d.Set.System; d.Sizes != nil && sys.DependsOnSizes() { // a replay loses jobs by itself
		offered, err := evaluate.CompileAt(ctx, sys.Network, sys.Layout)
		if err != nil {
			return nil, err
		}
		d.Set = offered.Set
	}
	d.Sizes = nil
	r, sys := &Replayer{Design: d}, d.Set.System
	traffic, recordings := map[string]*model.Network{}, r.recordings()
	for _, c := range sys.Network.Cases() {
		traffic[c.Name] = c.Network
	}
	unsized := slices.Repeat([]station.Size{{Rate: 1, Servers: 1}}, len(sys.Resources))
	for _, c := range sys.Cases {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		added := &replayCase{compiled: compile(sys, c, unsized)}
		added.addFeeds(cmp.Or(traffic[c.Name], sys.Network), recordings)
		if r.cases = append(r.cases, added); added.steps() > mostSteps {
			return nil, model.Problems{{Place: "scenario " + c.Name,
				Cause:  fmt.Sprintf("a replay of the logs and the sources beside them takes about %.3g visits, and the limit is %.3g", added.steps(), float64(mostSteps)),
				Remedy: "take a shorter part of the logs with start and end, and check the rates of the other sources"}}
		}
	}
	r.addLimits()
	return r, nil
}

// recording is a log as it was recorded.
type recording struct {
	engine.Log
	// rate is the source's at which it runs so.
	rate float64
}

// logUse tells apart the uses of one log, whose rate is in bits for a demand and else in jobs.
type logUse struct {
	log      *model.Log
	ofDemand bool
}

func (r *Replayer) recordings() map[logUse]recording {
	sys := r.Design.Set.System
	start, end, _ := sys.Network.LogSpan()
	all := map[logUse]recording{}
	for _, s := range logs.Logged(sys.Network) {
		log := *s.Log
		played := engine.Log{Times: log.Times, Origin: start.UnixNano(), Span: end.Sub(start).Seconds(),
			Spread: coarseTick(log.Times).Seconds(), Work: make([][]float64, len(sys.Queues)), WorkUnit: 1}
		for _, w := range log.Work {
			if q, isNode := sys.Node(w.Node); isNode && !s.IsDemand() {
				played.Work[q] = w.Values
				continue
			}
			played.WorkUnit = 8
			for q := len(sys.Network.Nodes); q < len(sys.Queues); q++ {
				played.Work[q] = w.Values
			}
		}
		all[logUse{log, s.IsDemand()}], r.spread = recording{played, sys.Network.LogRate(log, s.IsDemand())}, max(r.spread, played.Spread)
	}
	return all
}

// coarseTick returns a minute or a second if all times are whole ones and some repeat,
// which says that the clock was too coarse to tell the jobs apart. Else it returns 0.
func coarseTick(times []int64) time.Duration {
	tick, repeats := time.Minute, false
	for i, t := range times {
		if t%int64(time.Second) != 0 {
			return 0
		}
		if t%int64(time.Minute) != 0 {
			tick = time.Second
		}
		repeats = repeats || i > 0 && t == times[i-1]
	}
	if !repeats {
		return 0
	}
	return tick
}

// addFeeds gives the case a feed for each of its sources that has traffic and a route.
func (c *replayCase) addFeeds(traffic *model.Network, recordings map[logUse]recording) {
	flows := map[string]int32{}
	for i, f := range c.system.Flows {
		flows[f.Name] = int32(i)
	}
	sources := slices.Collect(logs.Sources(traffic))
	slices.SortStableFunc(sources, func(a, b logs.Source) int {
		first, _ := c.system.Node(a.Node)
		second, _ := c.system.Node(b.Node)
		return cmp.Or(cmp.Compare(flows[a.Flow], flows[b.Flow]), cmp.Compare(first, second))
	})
	start, end, _ := c.system.Network.LogSpan()
	slowest := math.Inf(1)
	for _, s := range sources {
		flow, present := c.flows[flows[s.Flow]]
		if !present || *s.Rate == 0 {
			continue
		}
		feed := engine.Feed{Flow: flow.index, Rate: c.c.Scale * *s.Rate / c.system.Flows[flows[s.Flow]].Unit, SCV: *cmp.Or(s.SCV, new(1.0))}
		if recorded, has := recordings[logUse{*s.Log, s.IsDemand()}]; has {
			feed.Log = &recorded.Log
			feed.Log.Speed = c.c.Scale * (*s.Rate / recorded.rate)
			feed.Rate, slowest = float64(len(recorded.Times))/recorded.Span*feed.Log.Speed, min(slowest, feed.Log.Speed)
		}
		c.addFeed(feed, flow, s)
	}
	if math.IsInf(slowest, 1) {
		slowest = 1
	}
	c.duration = end.Sub(start).Seconds() / slowest
	for _, f := range c.feeds {
		if f.Log != nil {
			// Rates that were scaled alike may differ by rounding, which must not start a pass.
			f.Log.Passes = math.Round(f.Log.Speed/slowest*1e9) / 1e9
		}
	}
}

func (c *replayCase) addFeed(feed engine.Feed, flow compiledFlow, s logs.Source) {
	route := network.Route{Chain: flow.routing.Chain, Visits: c.system.Visits, Entries: flow.routing.Entries(flow.stream)}
	if node, _ := c.system.Node(s.Node); len(route.Entries) > 1 && !s.IsDemand() {
		for _, entry := range route.Entries {
			if route.Visit(entry.To).Queue == node {
				entry.Probability = 1
				route.Entries = append(route.Entries[:0:0], entry)
			}
		}
	}
	if len(route.Entries) == 0 {
		c.cutOffRate += feed.Rate
		return
	}
	for _, entry := range route.Entries {
		feed.Entries = append(feed.Entries, engine.Move{To: flow.offset + int(entry.To), Probability: entry.Probability})
	}
	visits := stateVisits{flow.offset, route.Counts()}
	c.feeds, c.visits = append(c.feeds, feed), append(c.visits, visits)
	c.drawn = c.drawn || feed.Log == nil || feed.Log.Spread > 0
	for i, count := range visits.counts {
		c.drawn = c.drawn || count > 0 && c.drawsAt(&feed, &c.States[visits.first+i])
	}
}

// drawsAt reports whether chance has a part in a visit of a feed that has a log.
func (c *replayCase) drawsAt(feed *engine.Feed, s *engine.State) bool {
	forks := slices.ContainsFunc(s.Moves, func(m engine.Move) bool { return 0 < m.Probability && m.Probability < 1 })
	if forks || s.Queue == engine.None {
		return forks
	}
	r := c.system.Resources[c.system.Queues[s.Queue].Resource]
	return feed.Log.Work[s.Queue] == nil && c.Queues[s.Queue].SCV > 0 || r.Replicated() || r.Patience > 0
}

// steps is about the number of states that the jobs of one replay pass through.
func (c *replayCase) steps() (steps float64) {
	for i := range c.feeds {
		for _, count := range c.visits[i].counts {
			steps += count * c.feeds[i].Jobs(c.duration)
		}
	}
	return steps
}

func (r *Replayer) addLimits() {
	set := r.Design.Set
	for t := range set.Targets {
		for _, id := range set.IDs(&set.Targets[t]) {
			r.Rows, r.Limits = append(r.Rows, id), append(r.Limits, question(set, id))
		}
	}
	for i, c := range r.cases {
		for q := range c.Queues {
			resource := c.system.Queues[q].Resource
			if c.c.Loads[q].Arrivals > 0 && !r.Design.Tariffs[resource].PureDelay() {
				limit := c.system.Network.UtilizationCap()
				if c.Queues[q].Sheds() { // it need only have something in service
					limit = 1
				}
				r.Limits = append(r.Limits, Question{Case: i, Subject: queueSubject(q), Figure: Utilization, Limit: limit})
			}
		}
	}
}

func queueSubject(q int) Subject { return Subject{Scope: result.QueueScope, Index: int32(q)} }

// Drawn reports whether replays differ, so that figures are means over several.
func (r *Replayer) Drawn() bool {
	return slices.ContainsFunc(r.cases, func(c *replayCase) bool { return c.drawn })
}

// steps is that of one replay of every case.
func (r *Replayer) steps() (steps float64) {
	for _, c := range r.cases {
		steps += c.steps()
	}
	return max(steps, 1)
}

// Half returns the replayer of the first (0) or the second (1) half of the span. It is nil
// if no logged job falls in it.
func (r *Replayer) Half(which int) *Replayer {
	half, jobs := *r, 0
	half.cases = nil
	for _, whole := range r.cases {
		c := *whole
		c.feeds, c.duration = slices.Clone(c.feeds), c.duration/2
		for i := range c.feeds {
			if log := c.feeds[i].Log; log != nil {
				c.feeds[i].Log = log.Half(which)
				jobs += len(c.feeds[i].Log.Times)
			}
		}
		half.cases = append(half.cases, &c)
	}
	if jobs == 0 {
		return nil
	}
	return &half
}

// stalledRate stands for a rate of 0, at which no replay would end, and endless is a
// figure that only such a queue can cause.
const stalledRate, endless = 1e-100, 1e50

// sized returns the case's network with what is in service of some sizes.
func (c *replayCase) sized(sizes []station.Size) *engine.Network {
	n := c.Network
	n.Queues = slices.Clone(n.Queues)
	for q := range n.Queues {
		size := c.system.InService(c.c, int32(q), sizes[c.system.Queues[q].Resource])
		n.Queues[q].Rate, n.Queues[q].Servers, n.Queues[q].Replicas = max(size.Rate, stalledRate), size.Servers, size.Replicas
	}
	return &n
}

// draw makes a script. All cases draw from the same stream, so that scenarios differ by
// what they change, and less by chance.
func (c *replayCase) draw(into *engine.Script, stream engine.Stream) {
	into.Draw(&c.Network, c.feeds, c.duration, int(c.steps()), stream)
}
