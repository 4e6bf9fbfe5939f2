package sim

import (
	"context"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/sim/engine"
)

// Trials replays many designs on the same few draws, for a search. Their figures are then
// a fixed function of the sizes. The draws are not those by which a design is judged.
type Trials struct {
	*Replayer
	// Steps is the work of trying one design, in visits of a sweep.
	Steps float64
	// Work has the work a second that is offered to each queue in each case.
	Work [][]float64

	pieces []*piece
	// lanes is how many designs may be on one piece at once.
	lanes  int
	stages chan *stage
}

// piece is one draw of one case.
type piece struct {
	*survey
	stream engine.Stream
	// script is nil if it is drawn anew each time, to save memory.
	script *engine.Script
	// sweeps is indexed by lane, or nil where the event loop is needed.
	sweeps []*engine.Sweep
}

const (
	// mostDraws is the most draws that a search works on, and trialSteps the work above
	// which it takes fewer.
	mostDraws, trialSteps = 16, 5e5
	// keptSteps is the most steps whose scripts are kept, and sweptSteps the most in sweeps: 1 GB each.
	keptSteps, sweptSteps = 5e7, 1.6e7
	// What a visit costs in a sweep of pools, in the event loop, and to draw, against one in
	// a sweep of single servers.
	poolCost, loopCost, drawCost = 2, 8, 4
)

// NewTrials draws the replays.
func (r *Replayer) NewTrials(ctx context.Context) (*Trials, error) {
	t := &Trials{Replayer: r, stages: newStages(r)}
	draws, steps := int(min(max(trialSteps/r.steps(), 1), mostDraws)), 0.0
	for _, s := range r.surveys(r.Limits) {
		for draw := 0; draw == 0 || draw < draws && s.drawn; draw++ {
			t.pieces, steps = append(t.pieces, &piece{survey: s, stream: engine.Stream{Use: 1, Replicate: draw}}), steps+s.steps()
		}
	}
	t.lanes = int(max(min(math.Ceil(float64(parallel.Workers())/float64(len(t.pieces))), sweptSteps/steps), 1))
	sweepCost := 1.0
	if slices.ContainsFunc(r.Design.Tariffs, func(t catalog.Tariff) bool { return t.MaxServers > 1 || len(t.Options) > 0 }) {
		sweepCost = poolCost
	}
	for _, p := range t.pieces {
		cost := float64(loopCost + drawCost)
		if steps <= keptSteps {
			p.script, cost = new(engine.Script), loopCost
		}
		if steps <= sweptSteps && engine.CanSweep(&p.Network, &p.watch) {
			p.sweeps, cost = make([]*engine.Sweep, t.lanes), sweepCost
		}
		const perReplay = 500
		t.Steps += cost * (p.steps() + perReplay)
	}
	work := make([][]float64, len(t.pieces))
	err := parallel.For(ctx, len(t.pieces), func(_, i int) {
		p, script := t.pieces[i], t.pieces[i].script
		if script == nil {
			on := <-t.stages
			defer func() { t.stages <- on }()
			script = &on.script
		}
		p.draw(script, p.stream)
		work[i] = script.Work
	})
	for i, p := range t.pieces {
		if p.stream.Replicate == 0 {
			t.Work = append(t.Work, make([]float64, len(p.Queues)))
		}
		mean := t.Work[len(t.Work)-1]
		for q, sum := range work[i] {
			mean[q] += (sum/p.duration - mean[q]) / float64(p.stream.Replicate+1)
		}
	}
	return t, err
}

// Ratios returns, for each design, each of the Limits' figures over its limit.
func (t *Trials) Ratios(ctx context.Context, designs [][]station.Size) ([][]float64, error) {
	// Each lane takes a run of designs, since a sweep is quickest where little has changed.
	lanes := min(t.lanes, len(designs))
	figures := make([][]float64, len(t.pieces)*len(designs))
	err := parallel.For(ctx, len(t.pieces)*lanes, func(_, i int) {
		on := <-t.stages
		defer func() { t.stages <- on }()
		piece, lane := i/lanes, i%lanes
		for d := lane * len(designs) / lanes; d < (lane+1)*len(designs)/lanes && ctx.Err() == nil; d++ {
			figures[piece*len(designs)+d] = t.pieces[piece].try(ctx, on, lane, designs[d])
		}
	})
	if err != nil {
		return nil, err
	}
	ratios := make([][]float64, len(designs))
	for d := range designs {
		sums, counts := make([]float64, len(t.Limits)), make([]float64, len(t.Limits))
		for i, p := range t.pieces {
			for k, figure := range figures[i*len(designs)+d] {
				if !math.IsNaN(figure) {
					sums[p.asked[k]] += figure
					counts[p.asked[k]]++
				}
			}
		}
		for k, sum := range sums {
			if sum > 0 {
				sums[k] = sum / counts[k] / t.Limits[k].Limit
			}
		}
		ratios[d] = sums
	}
	return ratios, nil
}

// try returns the figures of a design on the piece, or nil if ctx ends.
func (p *piece) try(ctx context.Context, on *stage, lane int, sizes []station.Size) []float64 {
	on.network, on.reader.script, on.reader.outcome = p.sized(sizes), p.script, &on.outcome
	if p.script == nil {
		on.reader.script = &on.script
		p.draw(&on.script, p.stream)
	}
	if p.sweeps != nil {
		if p.sweeps[lane] == nil {
			p.sweeps[lane] = engine.NewSweep(on.network, p.script, &p.watch)
		}
		on.reader.outcome = p.sweeps[lane].Run(on.network)
	} else if on.reader.script.Replay(ctx, on.network, &p.watch, &on.outcome) != nil {
		return nil
	}
	figures := make([]float64, len(p.asked))
	for k := range figures {
		figures[k] = on.read(p.survey, k)
	}
	return figures
}
