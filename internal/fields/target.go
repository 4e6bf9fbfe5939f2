package fields

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

// metrics are the keys of which a target has exactly one, whose value is its limit.
var metrics = []field[model.Target]{
	metric(model.Delay, quantity.Time, "Limits time in the network: waiting, service and latency."),
	metric(model.Wait, quantity.Time, "Limits time spent waiting."),
	metric(model.Jitter, quantity.Time, "Limits the standard deviation of delay."),
	metric(model.Overflow, quantity.Fraction, "Limits the probability that buffer or more jobs are present."),
	metric(model.Utilization, quantity.Fraction, "Limits the share of time that servers are busy."),
	metric(model.Loss, quantity.Fraction, "Limits the share of jobs that are turned away or give up."),
	metric(model.WaitProbability, quantity.Fraction, "Limits the share of jobs that cannot start at once."),
}

// MetricKeys names the metrics.
var MetricKeys = targetPart.keys[:len(metrics):len(metrics)]

var targetPart = newPart(order{compare: "percentile buffer per paths"}, append(slices.Clone(metrics),
	amount("percentile", quantity.Number, func(t *model.Target) *float64 { return &t.Percentile },
		"Limits this percentile of delay or wait in place of the mean, such as 99.").
		withSchema(`"type": ["number", "string"]`).inCell(Column{Numeric: true, Kind: quantity.Fraction}).
		reads(func(d *decoder, t *model.Target, n *doc.Node) { t.Percentile = d.percentile(n) }).
		writes(func(r *record, t *model.Target) { r.percentile(t.Percentile) }),
	count("buffer", func(t *model.Target) *int { return &t.Buffer }, "The number of jobs at which overflow counts."),
	either("per", "", "busy-cycle", func(t *model.Target) *bool { return &t.PerBusyCycle }, "Overflow before the network next empties."),
	name("flow", func(t *model.Target) *string { return &t.Flow }, "A pattern: each matching flow or demand."),
	name("node", func(t *model.Target) *string { return &t.Node }, "A pattern: each matching node."),
	name("link", func(t *model.Target) *string { return &t.Link }, "A pattern: each queue of each matching link."),
	name("from", func(t *model.Target) *string { return &t.From }, "With to: jobs from entering this node."),
	name("to", func(t *model.Target) *string { return &t.To }, "With from: until they first leave this node."),
	either("paths", "", "loop-free", func(t *model.Target) *bool { return &t.LoopFree }, "Count only jobs that repeat no node."),
	names("scenarios", func(t *model.Target) *[]string { return &t.Scenarios }, "Patterns: the scenarios in which the target holds. Default all."),
)...)

func metric(m model.Metric, limit quantity.Kind, help string) field[model.Target] {
	return quantityKey[model.Target](string(m), limit, help)
}

func limitKind(m model.Metric) quantity.Kind {
	if i := slices.Index(MetricKeys, string(m)); i >= 0 {
		return metrics[i].cell.Kind
	}
	return quantity.Time
}

// TargetFacts repeats what a target's name says, since long names are clipped there.
func TargetFacts(t *model.Target) []Fact {
	kind := limitKind(t.Metric)
	if t.Metric == model.Overflow { // too small to read well as a percentage
		kind = quantity.Number
	}
	return append([]Fact{{"limit", t.Limit, kind}}, targetPart.facts(t)...)
}

func encodeTarget(t *model.Target) doc.Node {
	r := record{number(string(t.Metric), t.Limit, limitKind(t.Metric))}
	targetPart.write(&r, t)
	return r.node("")
}

func (d *decoder) readTargets() {
	items := d.items(d.root.Get("targets"))
	for i := range items {
		var t model.Target
		if n := &items[i]; targetPart.decode(d, &t, n) {
			d.readLimit(&t, n)
		}
		d.network.Targets = append(d.network.Targets, t)
	}
}

// readLimit finds a target's one metric.
func (d *decoder) readLimit(t *model.Target, n *doc.Node) {
	for i := range n.Items {
		switch entry := &n.Items[i]; {
		case !slices.Contains(MetricKeys, entry.Key), entry.Key == string(t.Metric):
		case t.Metric != "":
			d.fail(entry, "the target already limits "+string(t.Metric), "write one target for each metric")
		default:
			t.Metric = model.Metric(entry.Key)
			t.Limit = d.amount(entry, limitKind(t.Metric))
		}
	}
	if t.Metric == "" {
		d.faulty[identify(n)] = true
		if !slices.ContainsFunc(n.Items, func(entry doc.Node) bool { return !slices.Contains(targetPart.keys, entry.Key) }) {
			d.fail(n, "the target has no metric", "add one of "+strings.Join(MetricKeys, ", "))
		}
	}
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

// percentile gives one below 1 the % without which it is refused.
func (r *record) percentile(p float64) {
	if 0 < p && p < 1 {
		r.text("percentile", quantity.Format(p, quantity.Number)+"%")
	} else {
		r.unless("percentile", p, quantity.Number, 0)
	}
}
