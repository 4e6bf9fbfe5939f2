package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/doc"
)

func (d *decoder) readTargets() {
	items := d.items(d.root.Get("targets"))
	for i := range items {
		var t model.Target
		if n := &items[i]; d.record(n, targetKeys) {
			t = d.target(n)
		}
		d.network.Targets = append(d.network.Targets, t)
	}
}

func (d *decoder) target(n *doc.Node) model.Target {
	t := model.Target{
		Percentile:   d.percentile(n.Get("percentile")),
		Buffer:       d.count(n.Get("buffer")),
		PerBusyCycle: d.word(n.Get("per"), "busy-cycle") != "",
		Flow:         d.name(n.Get("flow")),
		Node:         d.name(n.Get("node")),
		Link:         d.name(n.Get("link")),
		From:         d.name(n.Get("from")),
		To:           d.name(n.Get("to")),
		LoopFree:     d.word(n.Get("paths"), "loop-free") != "",
		Scenarios:    d.path(n.Get("scenarios")),
	}
	for i := range n.Items {
		switch entry := &n.Items[i]; {
		case !slices.Contains(metricKeys, entry.Key), entry.Key == string(t.Metric):
		case t.Metric != "":
			d.fail(entry, "the target already limits "+string(t.Metric), "write one target for each metric")
		default:
			t.Metric = model.Metric(entry.Key)
			t.Limit = d.amount(entry, limitKind(t.Metric))
		}
	}
	if t.Metric == "" {
		d.faulty[identify(n)] = true
		if !slices.ContainsFunc(n.Items, func(entry doc.Node) bool { return !slices.Contains(targetKeys, entry.Key) }) {
			d.fail(n, "the target has no metric", "add one of "+strings.Join(metricKeys, ", "))
		}
	}
	return t
}

func limitKind(m model.Metric) quantity.Kind {
	if m == model.Overflow || m == model.Utilization {
		return quantity.Fraction
	}
	return quantity.Time
}

// percentile reads 99, 99% or p99.
func (d *decoder) percentile(n *doc.Node) float64 {
	if !d.is(n, doc.Scalar) {
		return 0
	}
	plain := *n
	plain.Text = strings.TrimSuffix(strings.TrimLeft(n.Text, "pP"), "%")
	value := d.nonZero(&plain, quantity.Number, 0)
	if 0 < value && value < 1 && plain.Text == n.Text {
		d.fail(n, n.Text+" could be a fraction or a percentage", fmt.Sprintf("write %.10g, or %s%% if that is meant", 100*value, n.Text))
	}
	return value
}
