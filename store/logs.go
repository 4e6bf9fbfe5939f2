package store

import (
	"bytes"
	"fmt"
	"time"

	"github.com/headroom/headroom/internal/logs"
	"github.com/headroom/headroom/model"
)

// logRow says which stored log a source of a version has.
type logRow struct {
	flow, node string
	digest     []byte
	// workNodes names the nodes of the log's columns.
	workNodes []string
}

func logColumns(r *logRow) columns {
	return columns{{"flow", &r.flow}, {"node", &r.node}, {"digest", &r.digest}, {"work_nodes", &r.workNodes}}
}

// saveLogs stores those of a version's logs that no version has yet, and says whose they are.
func saveLogs(t *transfer, n *model.Network) error {
	var rows []logRow
	for _, s := range logs.Logged(n) {
		log := *s.Log
		row := logRow{s.Flow, s.Node, logs.Digest(log), logs.Nodes(log)}
		rows = append(rows, row)
		var stored bool
		err := t.into.QueryRow(t.ctx, `SELECT EXISTS (SELECT FROM headroom.logs WHERE digest = $1)`, row.digest).Scan(&stored)
		if err == nil && !stored {
			_, err = t.into.Exec(t.ctx, `INSERT INTO headroom.logs (digest, jobs, first_at, last_at, data) VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING`,
				row.digest, len(log.Times), time.Unix(0, log.Times[0]), time.Unix(0, log.Times[len(log.Times)-1]), logs.Pack(log))
		}
		if err != nil {
			return err
		}
	}
	list(t, "source_logs", &rows, logColumns)
	return t.err
}

// loadLogs gives the sources of a version their logs.
func loadLogs(t *transfer, n *model.Network) error {
	var rows []logRow
	if list(t, "source_logs", &rows, logColumns); t.err != nil || len(rows) == 0 {
		return t.err
	}
	unpacked, bySource := map[string]*model.Log{}, map[[2]string]*model.Log{}
	for _, row := range rows {
		key := string(row.digest)
		if unpacked[key] == nil {
			var data []byte
			err := t.from.QueryRow(t.ctx, `SELECT data FROM headroom.logs WHERE digest = $1`, row.digest).Scan(&data)
			if err != nil {
				return err
			}
			if unpacked[key], err = logs.Unpack(bytes.NewReader(data), logs.MaxValues); err != nil {
				return fmt.Errorf("headroom.logs is damaged at digest %x: %w", row.digest, err)
			}
		}
		if len(unpacked[key].Work) != len(row.workNodes) {
			return fmt.Errorf("headroom.source_logs is damaged at version_id %d: the nodes do not fit the log's columns", t.id)
		}
		log := &model.Log{Times: unpacked[key].Times}
		for i, node := range row.workNodes {
			log.Work = append(log.Work, model.LogWork{Node: node, Values: unpacked[key].Work[i].Values})
		}
		bySource[[2]string{row.flow, row.node}] = log
	}
	for s := range logs.Sources(n) {
		*s.Log = bySource[[2]string{s.Flow, s.Node}]
	}
	return nil
}
