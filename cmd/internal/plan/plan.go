// Package plan takes a model to a stored design: solve, report, store. The command
// and the worker both go through it.
package plan

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
	"github.com/headroom/headroom/reports"
	"github.com/headroom/headroom/store"
)

// Model is a network, and what is known of where it came from.
type Model struct {
	Network *model.Network
	// Version is 0 where the model did not come from the store.
	Version int
	// Message describes the version.
	Message string
	// Warnings arose while it was read. They become the result's.
	Warnings []string
}

// Label dates a result, and gives it the model's version, message and warnings.
func (m Model) Label(r *result.Result) {
	if m.Version > 0 {
		r.Version = &m.Version
	}
	r.Date, r.Message = time.Now(), m.Message
	r.Warnings = slices.Concat(m.Warnings, r.Warnings)
}

// Solve optimizes the model. It stores nothing.
func Solve(ctx context.Context, m Model, options optimize.Options) (*result.Result, error) {
	r, err := optimize.Solve(ctx, m.Network, options)
	if err != nil {
		return nil, err
	}
	m.Label(r)
	return r, nil
}

// StartFromChosen makes a search begin from a network's chosen design, if it has one, so
// that no answer is worse than the design in force.
func StartFromChosen(ctx context.Context, db *store.Store, network string, options *optimize.Options) error {
	design, err := db.ChosenDesign(ctx, network)
	if errors.Is(err, store.ErrNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	_, chosen, err := db.Result(ctx, design.ID)
	if err != nil {
		return err
	}
	options.Start, options.StartPeriods = chosen.Capacities(), chosen.Periods
	return nil
}

// AddToday gives a design the analysis of what runs today, for its reports, unless it has that
// already. A plan gets none, and nor does a model that leaves some of today's sizes unsaid.
func AddToday(ctx context.Context, n *model.Network, r *result.Result) error {
	isDesign := r.Status == result.Optimal || r.Status == result.Feasible
	runsToday := slices.ContainsFunc(r.Resources, func(r result.Resource) bool { return r.Current != nil })
	if r.Today != nil || !isDesign || !runsToday || n.Plan != nil {
		return nil
	}
	if today, err := analysis.Evaluate(ctx, n, analysis.Options{Growth: analysis.NoGrowth}); err == nil {
		r.Today = today
	}
	return ctx.Err()
}

// NewDesign prepares the result of solving a stored model, and its reports, for the store.
func NewDesign(ctx context.Context, m Model, r *result.Result, author string) (*store.NewDesign, error) {
	if err := AddToday(ctx, m.Network, r); err != nil {
		return nil, err
	}
	return &store.NewDesign{
		Network: m.Network.Name,
		Version: m.Version,
		Result:  r,
		Author:  author,
		Reports: func(r *result.Result) ([]store.Report, error) { return render(m.Network, r) },
	}, nil
}

// Request says how to store a design.
type Request struct {
	Author string
	// Message describes the version, where the model makes a new one. It is also
	// the reason for a choice.
	Message string
	// Choose makes the design the chosen one, if it meets its targets.
	Choose bool
}

// Save stores the model if it is new, and then the design with its reports.
func Save(ctx context.Context, db *store.Store, m Model, r *result.Result, request Request) (store.Design, error) {
	if m.Version == 0 {
		version, _, err := db.SaveVersion(ctx, m.Network, request.Author, request.Message)
		if err != nil {
			return store.Design{}, err
		}
		m.Version = version.Number
	}
	design, err := NewDesign(ctx, m, r, request.Author)
	if err != nil {
		return store.Design{}, err
	}
	if request.Choose {
		design.Choose, design.Reason = true, cmp.Or(request.Message, "chosen with optimize --choose")
	}
	return db.SaveDesign(ctx, *design)
}

// storedFormats are those of the reports that are kept with each design.
var storedFormats = []reports.Format{reports.Markdown, reports.JSON, reports.HTML}

func render(n *model.Network, r *result.Result) ([]store.Report, error) {
	rendered := make([]store.Report, len(storedFormats))
	var group errgroup.Group
	for i, format := range storedFormats {
		group.Go(func() error {
			var body strings.Builder
			err := reports.Write(&body, format, n, r)
			rendered[i] = store.Report{Format: string(format), Body: body.String()}
			return err
		})
	}
	return rendered, group.Wait()
}
