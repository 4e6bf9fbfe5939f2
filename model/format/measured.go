package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/fields"
	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/table"
)

// Measured is the traffic that one file records.
type Measured struct {
	Sources []MeasuredSource
	// Samples has at most one for each source and time.
	Samples []Sample
	// Matrices are the times of complete matrices, at which a pair that has no
	// sample carried nothing.
	Matrices []time.Time
	Warnings []string
}

// MeasuredSource is a flow's arrivals at a Node, or a demand between two sites.
type MeasuredSource struct {
	// Flow is the name of the flow or of the demand.
	Flow     string
	Node     string
	From, To string
}

// Sample is one measurement.
type Sample struct {
	// Source is an index into Sources.
	Source int
	// Time is in UTC, to the microsecond.
	Time time.Time
	// Rate is in jobs a second at a node, and in bit/s for a demand.
	Rate float64
	// Line is the line or row of the file.
	Line int
}

// maxRate is the largest that a model takes.
const maxRate = 1e30

// ReadMeasurements reads an SNDlib matrix, a reply of Prometheus, or a table: of time,
// node and rate; of time, from, to and rate; of series, time and value; or with a column
// for each source. Names and a table's bare numbers are those of the network, in which
// a new pair of known sites is a new demand. A time without a zone is in zone, or in UTC
// if that is nil. Faults are [model.Problems].
func ReadMeasurements(path string, n *model.Network, zone *time.Location) (*Measured, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	r := newMeasuredReader(new(doc.Report), path, n, zone)
	switch found := recognize(r.source, data, r.Report); {
	case found.time != nil:
		r.readMatrix(found.foreign.Get("demands"), found.time)
	case found.text != nil && isJSONObject(*found.text):
		r.readReply(*found.text)
	default:
		r.readTable(found)
	}
	if len(r.result.Samples)+len(r.result.Matrices) == 0 && r.Count() == 0 {
		remedy := "add a row for each below the header"
		if r.dashboard {
			remedy = "give it values, in series that are named as the model's arrivals, flows or demands are"
		}
		r.Fail(path, "the file holds no measurements", remedy)
	}
	return r.finish()
}

func newMeasuredReader(report *doc.Report, path string, n *model.Network, zone *time.Location) *measuredReader {
	return &measuredReader{Report: report, source: &doc.Source{Path: path}, zone: cmp.Or(zone, time.UTC), bare: fields.BareUnits(n.Units), names: newSourceNames(n), ordered: true}
}

func (r *measuredReader) finish() (*Measured, error) {
	r.Settle(r.bare)
	r.dropRepeats()
	r.checkNewSources()
	if r.Count() == 0 {
		r.checkZeros()
		r.checkScale(quantity.Rate)
		r.checkScale(quantity.Bandwidth)
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	r.result.Warnings = r.Warnings
	return &r.result, nil
}

type measuredReader struct {
	*doc.Report
	source *doc.Source
	zone   *time.Location
	bare   [quantity.Size + 1]string
	names  *sourceNames
	result Measured
	// dashboard is set for the forms that report all that a node receives, and have gaps.
	dashboard bool

	// numbers gives the index of a source, as written and as resolved, or -1.
	numbers map[MeasuredSource]int
	first   []doc.Pos   // where each source first comes
	latest  []time.Time // of each source's samples
	// ordered stays set while each source's times only rise, so that none repeats.
	ordered bool
}

func (r *measuredReader) readMatrix(demands, stated *doc.Node) {
	moment, bad := table.ParseTime(stated.Text, r.zone)
	if bad != nil {
		r.Fail(stated.Place(), "the time of the matrix: "+bad.Cause, "give one time in its meta section, as in 20260403-1430")
		return
	}
	r.result.Matrices = []time.Time{moment}
	position := map[int]int{}
	for i := range demands.Items {
		d := &demands.Items[i]
		source := r.number(MeasuredSource{From: d.Get("from").Text, To: d.Get("to").Text}, d.At)
		rate, ok := r.rate(d.Get("rate").Text, quantity.Bandwidth, d.Get("rate").At)
		if j, repeated := position[source]; repeated && ok {
			r.result.Samples[j].Rate += rate
		} else if source >= 0 && ok {
			position[source] = len(r.result.Samples)
			r.add(Sample{source, moment, rate, int(d.At.Line)})
		}
	}
}

func (r *measuredReader) kindOf(source int) quantity.Kind {
	if r.result.Sources[source].Node == "" {
		return quantity.Bandwidth
	}
	return quantity.Rate
}

func isRate(value float64) bool { return value == 0 || 1/maxRate <= value && value <= maxRate }

var rateRange = fmt.Sprintf("give zero, or a rate between %g and %g", 1/maxRate, maxRate)

func (r *measuredReader) rate(text string, kind quantity.Kind, at doc.Pos) (float64, bool) {
	value, err := quantity.Parse(text, kind, r.bare[kind])
	switch bad, failed := errors.AsType[*quantity.Error](err); {
	case text == "":
		r.Fail(r.source.Place(at), "the rate is empty", "remove the row if nothing was measured, or write 0")
	case failed:
		r.Fail(r.source.Place(at), "rate: "+bad.Cause, bad.Remedy)
	case !isRate(value):
		r.Fail(r.source.Place(at), "rate: cannot be "+text, rateRange)
	default:
		return value, true
	}
	return 0, false
}

// number returns the index of a source, or -1 if it is at fault. Each fault is
// reported where it first comes.
func (r *measuredReader) number(written MeasuredSource, at doc.Pos) int {
	if i, known := r.numbers[written]; known {
		return i
	}
	if r.numbers == nil {
		r.numbers = map[MeasuredSource]int{}
	}
	source, problem := r.names.resolve(written)
	i, known := r.numbers[source]
	if problem != nil {
		r.Fail(r.source.Place(at), problem.Cause, problem.Remedy)
		i = -1
	} else if !known {
		if !r.dashboard && r.names.isInner(MeasuredSource{Node: source.Node}) {
			r.Warn(r.source.Place(at), "routing already brings traffic to "+suggest.Quote(source.Node)+
				", and these rates are stored as more arrivals from outside; if they are all that it receives, remove its rows")
		}
		i = len(r.result.Sources)
		r.numbers[source] = i
		r.result.Sources, r.first, r.latest = append(r.result.Sources, source), append(r.first, at), append(r.latest, time.Time{})
	}
	r.numbers[written] = i
	return i
}

func (r *measuredReader) add(s Sample) {
	r.ordered = r.ordered && s.Time.After(r.latest[s.Source])
	r.latest[s.Source] = s.Time
	if all := r.result.Samples; len(all) == cap(all) {
		r.result.Samples = slices.Grow(all, len(all)) // append would copy millions for each quarter more
	}
	r.result.Samples = append(r.result.Samples, s)
}

// dropRepeats keeps one of the samples that agree, and reports those that do not.
func (r *measuredReader) dropRepeats() {
	if r.ordered {
		return
	}
	slices.SortFunc(r.result.Samples, func(a, b Sample) int {
		return cmp.Or(cmp.Compare(a.Source, b.Source), a.Time.Compare(b.Time), cmp.Compare(a.Line, b.Line))
	})
	r.result.Samples = slices.CompactFunc(r.result.Samples, func(a, b Sample) bool {
		same := a.Source == b.Source && a.Time.Equal(b.Time)
		if same && a.Rate != b.Rate && !r.Full() {
			r.Fail(r.source.Place(doc.Pos{Line: int32(max(a.Line, b.Line))}),
				fmt.Sprintf("line %d gives another rate for the same traffic at %s", min(a.Line, b.Line), a.Time.Format(time.RFC3339)),
				"keep one of the two rows, or add them up")
		}
		return same
	})
}

// checkNewSources checks that the network can carry the traffic that it does not
// have yet: a new demand needs a route, and a new arrival a way out.
func (r *measuredReader) checkNewSources() {
	var added model.Traffic
	places := map[string]doc.Pos{}
	for i, s := range r.result.Sources {
		switch {
		case r.names.has(s):
		case s.Node != "":
			added.Sources = append(added.Sources, model.Source{Flow: s.Flow, Node: s.Node, Rate: 1})
			places[""] = cmp.Or(places[""], r.first[i])
		default:
			added.Demands = append(added.Demands, model.Demand{Name: s.Flow, From: s.From, To: s.To, Rate: 1})
			places["demands."+s.Flow] = r.first[i]
		}
	}
	if len(places) == 0 {
		return
	}
	problems, _ := errors.AsType[model.Problems](r.names.network.WithTraffic(added).Validate())
	for _, p := range problems {
		r.Fail(r.source.Place(cmp.Or(places[p.Place], places[""])), p.Cause, p.Remedy)
	}
}
