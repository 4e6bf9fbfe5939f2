package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Design describes one stored design. [Store.Result] returns its figures.
type Design struct {
	ID         int64           `json:"design_id"`
	Network    string          `json:"network"`
	Version    int             `json:"version"`
	Status     result.Status   `json:"status"`
	Accuracy   result.Accuracy `json:"accuracy"`
	Cost       *float64        `json:"cost"`
	LowerBound *float64        `json:"lower_bound"`
	Gap        *float64        `json:"gap"`
	CostUnit   string          `json:"cost_unit"`
	// Chosen says that this is its network's chosen design.
	Chosen    bool      `json:"is_chosen"`
	Author    string    `json:"author"`
	CreatedAt time.Time `json:"created_at"`
	// Message is that of its version.
	Message string `json:"-"`
}

const selectDesigns = `
	SELECT d.id, n.name, v.number, d.status, d.accuracy, d.cost, d.lower_bound, d.gap, v.cost_unit,
	       d.id IS NOT DISTINCT FROM n.chosen_design_id, d.author, d.created_at, v.message
	FROM headroom.designs d
	JOIN headroom.networks n ON n.id = d.network_id
	JOIN headroom.version_totals v ON v.id = d.version_id `

// NewDesign is a design to be stored.
type NewDesign struct {
	// Network and Version name the stored model that was solved.
	Network string
	Version int
	// Traffic is what the design was sized for, where that is not the version's
	// own: see [model.Network.WithTraffic].
	Traffic model.Traffic
	// Result may have any status.
	Result *result.Result
	// Reports, unless nil, renders the reports to be stored. It is given the result
	// with its Version and DesignID, and must not change it.
	Reports func(*result.Result) ([]Report, error)
	Author  string
	// Choose makes the design its network's chosen one, for Reason, if it meets its
	// targets. A network's first such design is chosen in any case.
	Choose bool
	Reason string
}

// Report is a design rendered as text in one format, such as md, json or html.
type Report struct {
	Format string
	Body   string
}

// SaveDesign stores a design, its figures, its reports and any choice of it in one
// transaction. It then sets the result's Version and DesignID.
func (s *Store) SaveDesign(ctx context.Context, d NewDesign) (Design, error) {
	var saved Design
	err := s.transact(ctx, func(tx pgx.Tx) (err error) {
		if saved, err = insertDesign(ctx, tx, d); err != nil || !saved.Status.Holds() {
			return err
		}
		locked, err := lockNetwork(ctx, tx, d.Network)
		switch {
		case err != nil:
		case d.Choose:
			saved.Chosen, err = choose(ctx, tx, saved.ID, d.Author, cmp.Or(d.Reason, "chosen when it was optimized"), time.Time{})
		case locked.chosen == nil:
			saved.Chosen, err = choose(ctx, tx, saved.ID, d.Author, "the first design that meets its targets", time.Time{})
		}
		return err
	})
	if err != nil {
		return Design{}, err
	}
	identify(d.Result, saved)
	return saved, nil
}

// insertDesign writes a design with its figures and reports, and chooses nothing.
func insertDesign(ctx context.Context, tx pgx.Tx, d NewDesign) (Design, error) {
	if d.Result == nil || d.Version < 1 {
		return Design{}, model.Problems{{Cause: "a design needs a result and the number of its version", Remedy: "set both"}}
	}
	v, err := findVersion(ctx, tx, d.Network, d.Version)
	if err != nil {
		return Design{}, err
	}
	r := *d.Result
	t := &transfer{ctx: ctx, into: tx, key: "design_id"}
	row := append(verdictColumns(&r), columns{{"network_id", v.networkID}, {"version_id", v.id}, {"author", d.Author}}...)
	if err := insertRow(ctx, tx, "designs", row, columns{{"id", &t.id}}); err != nil {
		return Design{}, err
	}
	saved, err := findDesign(ctx, tx, t.id)
	if err != nil {
		return Design{}, err
	}
	identify(&r, saved)

	// The reports are rendered while the server takes the figures.
	var figures errgroup.Group
	figures.Go(func() error { return transferDesign(t, &r, &d.Traffic) })
	var reports []Report
	if d.Reports != nil {
		reports, err = d.Reports(&r)
	}
	if err := cmp.Or(figures.Wait(), err); err != nil {
		return Design{}, err
	}
	return saved, insertReports(ctx, tx, saved.ID, reports)
}

func insertReports(ctx context.Context, tx pgx.Tx, designID int64, reports []Report) error {
	for _, r := range reports {
		_, err := tx.Exec(ctx, `INSERT INTO headroom.reports (design_id, format, body) VALUES ($1, $2, $3)`, designID, r.Format, r.Body)
		if err != nil {
			return err
		}
	}
	return nil
}

func identify(r *result.Result, d Design) {
	r.Network, r.Version, r.DesignID = d.Network, &d.Version, &d.ID
	r.Date, r.Message = d.CreatedAt, d.Message
}

// Design describes the design that has an id.
func (s *Store) Design(ctx context.Context, id int64) (Design, error) {
	d, err := findDesign(ctx, s.pool, id)
	return d, s.explain(err)
}

func findDesign(ctx context.Context, q querier, id int64) (Design, error) {
	found, err := collect[Design](ctx, q, selectDesigns+`WHERE d.id = $1`, id)
	if err != nil {
		return Design{}, err
	}
	if len(found) == 0 {
		return Design{}, notFound(fmt.Sprintf("no design %d is stored", id), "`headroom history NAME` lists a network's designs")
	}
	return found[0], nil
}

// Result returns a design's figures, and the network that they belong to: the
// design's version, with the traffic that it was sized for.
func (s *Store) Result(ctx context.Context, id int64) (*model.Network, *result.Result, error) {
	n, r, err := loadResult(ctx, s.pool, id)
	return n, r, s.explain(err)
}

// loadResult needs no transaction, since a design never changes.
func loadResult(ctx context.Context, q querier, id int64) (*model.Network, *result.Result, error) {
	d, err := findDesign(ctx, q, id)
	if err != nil {
		return nil, nil, err
	}
	// The lists that JSON always shows are empty rather than null.
	r := &result.Result{
		Resources: []result.Resource{}, Queues: []result.Queue{}, Flows: []result.Flow{},
		Targets: []result.Target{}, Scenarios: []result.Scenario{}, Conflict: []result.Conflict{},
	}
	identify(r, d)
	if err := selectRow(ctx, q, "designs", id, verdictColumns(r)); err != nil {
		return nil, nil, err
	}
	if r.Warnings == nil {
		r.Warnings = []string{}
	}
	var traffic model.Traffic
	if err := transferDesign(&transfer{ctx: ctx, from: q, key: "design_id", id: id}, r, &traffic); err != nil {
		return nil, nil, err
	}
	n, _, err := loadModel(ctx, q, d.Network, d.Version)
	if err != nil {
		return nil, nil, err
	}
	return n.WithTraffic(traffic), r, nil
}

// Report returns the body of a report that was stored with a design.
func (s *Store) Report(ctx context.Context, id int64, format string) (body string, err error) {
	err = s.pool.QueryRow(ctx, `SELECT body FROM headroom.reports WHERE design_id = $1 AND format = $2`, id, format).Scan(&body)
	if errors.Is(err, pgx.ErrNoRows) {
		if _, err = findDesign(ctx, s.pool, id); err == nil {
			err = notFound(fmt.Sprintf("design %d has no stored %q report", id, format), "render one from its result")
		}
	}
	return body, s.explain(err)
}
