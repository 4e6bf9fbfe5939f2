package store

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/model"
)

// TrafficChange counts what became of measurements, the zeros of matrices included.
type TrafficChange struct {
	Added     int `json:"added"`
	Replaced  int `json:"replaced"`
	Unchanged int `json:"unchanged"`
}

// AddTraffic stores measurements of the network n, all or none. A new rate for the
// same source and time replaces the old one. The caller checks their names against n.
func (s *Store) AddTraffic(ctx context.Context, n *model.Network, m *Measurements) (change TrafficChange, err error) {
	err = s.transact(ctx, func(tx pgx.Tx) error {
		network, err := lockNetwork(ctx, tx, n.Name)
		if err == nil {
			change, err = addTraffic(ctx, tx, network.id, n, m)
		}
		return err
	})
	return change, err
}

// addTraffic needs the network's lock.
func addTraffic(ctx context.Context, tx pgx.Tx, networkID int64, n *model.Network, m *Measurements) (TrafficChange, error) {
	if m.problems != nil {
		return TrafficChange{}, m.problems
	}
	all, err := resolveSeries(ctx, tx, networkID, n, m)
	if err != nil {
		return TrafficChange{}, err
	}
	return writeSamples(ctx, tx, all)
}

// resolveSeries returns what to write for each source, in order of id. It stores the
// sources that are new, and the times of the matrices.
func resolveSeries(ctx context.Context, tx pgx.Tx, networkID int64, n *model.Network, m *Measurements) ([]series, error) {
	sources, ids, err := storedSources(ctx, tx, networkID)
	if err != nil {
		return nil, err
	}
	if len(m.matrices) > 0 {
		for _, d := range n.Demands {
			m.seriesOf(Source{From: d.From, To: d.To})
		}
		for _, source := range sources {
			m.seriesOf(source)
		}
	}
	everyMatrix, err := storeMatrices(ctx, tx, networkID, m.matrices)
	if err != nil {
		return nil, err
	}
	var known, fresh []series
	for _, given := range m.series {
		id, stored := ids[given.source]
		var zeros []int64
		if given.source.isPair() && stored {
			zeros = m.matrices
		} else if given.source.isPair() {
			zeros = everyMatrix
		}
		switch s := (series{given.source, id, given.settled(zeros)}); {
		case len(s.samples) == 0:
		case stored:
			known = append(known, s)
		default:
			fresh = append(fresh, s)
		}
	}
	err = storeSources(ctx, tx, networkID, fresh)
	all := append(known, fresh...)
	slices.SortFunc(all, func(a, b series) int { return cmp.Compare(a.id, b.id) })
	return all, err
}

func storedSources(ctx context.Context, tx pgx.Tx, networkID int64) (sources []Source, ids map[Source]int64, err error) {
	rows, _ := tx.Query(ctx, `
		SELECT id, flow, node, from_site, to_site FROM headroom.traffic_sources WHERE network_id = $1 ORDER BY id`, networkID)
	ids = map[Source]int64{}
	var id int64
	var s Source
	_, err = pgx.ForEachRow(rows, []any{&id, &s.Flow, &s.Node, &s.From, &s.To}, func() error {
		sources, ids[s] = append(sources, s), id
		return nil
	})
	return sources, ids, err
}

// storeSources sets the id of each series.
func storeSources(ctx context.Context, tx pgx.Tx, networkID int64, fresh []series) error {
	if len(fresh) == 0 {
		return nil
	}
	_, err := tx.CopyFrom(ctx, pgx.Identifier{"headroom", "traffic_sources"},
		[]string{"network_id", "flow", "node", "from_site", "to_site"},
		pgx.CopyFromSlice(len(fresh), func(i int) ([]any, error) {
			s := fresh[i].source
			return []any{networkID, s.Flow, s.Node, s.From, s.To}, nil
		}))
	if err != nil {
		return err
	}
	_, ids, err := storedSources(ctx, tx, networkID)
	for i := range fresh {
		fresh[i].id = ids[fresh[i].source]
	}
	return err
}

// storeMatrices returns the times of all of the network's matrices.
func storeMatrices(ctx context.Context, tx pgx.Tx, networkID int64, matrices []int64) ([]int64, error) {
	times := make([]time.Time, len(matrices))
	for i, at := range matrices {
		times[i] = time.UnixMicro(at)
	}
	_, err := tx.Exec(ctx, `
		INSERT INTO headroom.traffic_matrices SELECT $1, unnest($2::timestamptz[]) ON CONFLICT DO NOTHING`, networkID, times)
	if err != nil {
		return nil, err
	}
	rows, _ := tx.Query(ctx, `SELECT measured_at FROM headroom.traffic_matrices WHERE network_id = $1`, networkID)
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (int64, error) {
		at, err := pgx.RowTo[time.Time](row)
		return at.UnixMicro(), err
	})
}
