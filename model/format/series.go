package format

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// Series is one series of a monitoring system, such as Prometheus.
type Series struct {
	// Labels node, flow, from and to name its source.
	Labels map[string]string
	Times  []time.Time
	// Values has one rate for each time, in jobs a second or in bit/s. NaN is no measurement.
	Values []float64
}

// MeasureSeries turns series into the measured traffic of a network. Place says where
// they came from, for messages. LabelOf may give another label for node, flow, from or to.
//
// Such a system reports all that a service receives. So a node that has no arrival, but
// that routing or a path reaches, is skipped with a warning, as is a series that names
// nothing in the network. The result may then be empty. Faults are [model.Problems].
func MeasureSeries(place string, series []Series, labelOf map[string]string, n *model.Network) (*Measured, error) {
	r := newMeasuredReader(new(doc.Report), place, n, nil)
	r.readSeries(series, labelOf)
	return r.finish()
}

func (r *measuredReader) readSeries(all []Series, labelOf map[string]string) {
	r.dashboard = true
	first := map[int]*Series{}
	for i := range all {
		s := &all[i]
		title := seriesTitle(s.Labels)
		if name := s.Labels["__name__"]; strings.HasSuffix(name, "_total") || strings.HasSuffix(name, "_count") {
			r.Fail(r.source.Path, "the series "+suggest.Quote(title)+" is a counter, not a rate", "query its rate, as in sum by (node) (rate("+doc.Printable(name)+"[5m]))")
			continue
		}
		source := r.seriesNumber(r.names.labelled(s.Labels, labelOf), title, doc.Pos{})
		if source < 0 {
			continue
		}
		if other := first[source]; other != nil && overlap(other, s) {
			r.Fail(r.source.Path, fmt.Sprintf("the series %s and %s are for the same traffic", suggest.Quote(seriesTitle(other.Labels)), suggest.Quote(title)),
				"add them up in the query, as in sum by (node) (...)")
			continue
		}
		first[source] = s
		for j, value := range s.Values[:min(len(s.Values), len(s.Times))] {
			switch {
			case math.IsNaN(value):
			case math.IsInf(value, 0):
				r.Warn(r.source.Path, "the series "+suggest.Quote(title)+" has infinite values, which are no measurements")
			case !isRate(value):
				r.Fail(r.source.Path, fmt.Sprintf("the series %s has the rate %g", suggest.Quote(title), value), rateRange)
			default:
				r.add(Sample{Source: source, Time: s.Times[j].UTC().Truncate(time.Microsecond), Rate: value})
			}
		}
	}
}

// overlap is false for a series that takes over from another, as after a change of labels.
func overlap(a, b *Series) bool {
	taken := map[int64]bool{}
	for _, at := range a.Times {
		taken[at.UnixMicro()] = true
	}
	return slices.ContainsFunc(b.Times, func(at time.Time) bool { return taken[at.UnixMicro()] })
}

func seriesTitle(labels map[string]string) string {
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(labels)) {
		if key != "__name__" {
			pairs = append(pairs, key+"="+labels[key])
		}
	}
	return labels["__name__"] + "{" + strings.Join(pairs, ", ") + "}"
}

// labelled returns the source that labels name, as they write it.
func (s *sourceNames) labelled(labels, labelOf map[string]string) MeasuredSource {
	get := func(key string) string {
		if other := labelOf[key]; other != "" {
			key = other
		}
		return labels[key]
	}
	source := MeasuredSource{get("flow"), get("node"), get("from"), get("to")}
	if source.From != "" && source.To != "" && !s.nodes.has[source.Node] { // Kubernetes labels its machines node
		source.Node = ""
	}
	return source
}

var (
	labelPair = lazy.Regexp(`(\w+)\s*=\s*(?:"([^"]*)"|([^,}\s]+))`)
	arrow     = lazy.Regexp(`\s*(?:->|→|=>|>)\s*|\s+(?:to|-)\s+`)
)

// titled returns the source that a dashboard's title for a series names: a node, a flow,
// a demand, two sites with an arrow, or labels in braces. It is false if it names none.
func (s *sourceNames) titled(title string) (MeasuredSource, bool) {
	switch {
	case s.nodes.has[title] && (len(s.at[MeasuredSource{Node: title}]) > 0 || len(s.entries[title]) == 0):
		return MeasuredSource{Node: title}, true
	case len(s.entries[title]) > 0:
		return MeasuredSource{Flow: title}, true
	case strings.Contains(title, "="):
		labels := map[string]string{}
		for _, parts := range labelPair().FindAllStringSubmatch(title, -1) {
			labels[parts[1]] = parts[2] + parts[3]
		}
		if labels["node"] == "" {
			labels["node"] = labels["service"]
		}
		source := s.labelled(labels, nil)
		return source, s.knows(source)
	}
	if ends := arrow().Split(title, 3); len(ends) == 2 && s.sites.has[ends[0]] && s.sites.has[ends[1]] {
		return MeasuredSource{From: ends[0], To: ends[1]}, true
	}
	if name := s.inOtherCase(title); name != "" {
		return s.titled(name)
	}
	return MeasuredSource{Node: title}, false
}

// inOtherCase returns the one node or flow whose name differs from a title only in case, or "".
func (s *sourceNames) inOtherCase(title string) (found string) {
	for _, names := range [][]string{s.nodes.list, s.flows.list} {
		for _, name := range names {
			if name == title || name == found || !strings.EqualFold(name, title) || !s.nodes.has[name] && len(s.entries[name]) == 0 {
				continue
			} else if found != "" {
				return ""
			}
			found = name
		}
	}
	return found
}

// knows reports whether the network has every name of a source.
func (s *sourceNames) knows(source MeasuredSource) bool {
	switch {
	case source.From != "" || source.To != "":
		return s.sites.has[source.From] && s.sites.has[source.To] && source.From != source.To
	case source.Flow != "" && len(s.entries[source.Flow]) == 0:
		return false
	}
	return s.nodes.has[source.Node] || source.Node == "" && source.Flow != ""
}

// seriesNumber is number for a dashboard's series, which may be skipped with a warning.
func (r *measuredReader) seriesNumber(written MeasuredSource, title string, at doc.Pos) int {
	place, quoted := r.source.Place(at), suggest.Quote(title)
	switch s := r.names; {
	case !s.knows(written):
		remedy := ""
		if near := suggest.Nearest(written.Node+written.Flow, slices.Concat(s.nodes.list, s.flows.list)); near != "" {
			remedy = "did you mean " + suggest.Quote(near) + "?"
		}
		r.Ignore(place, "the series "+quoted+" names nothing in the model, and is skipped", remedy)
		return -1
	case s.isInner(written):
		r.Ignore(place, "the series "+quoted+" is skipped: its node has no arrivals from outside, and the model already routes traffic to it", "")
		return -1
	case s.isReached(written):
		r.Warn(place, "the series "+quoted+" is stored as arrivals from outside, though routing also brings traffic to its node; if the series has that too, it counts twice")
	}
	return r.number(written, at)
}
