package format

import (
	"cmp"
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/text/suggest"
)

// prometheusReply is what Prometheus's HTTP API answers to a query or a range query.
type prometheusReply struct {
	Status, Error string
	Warnings      []string
	Data          struct {
		ResultType string
		Result     json.RawMessage
	}
}

type prometheusSeries struct {
	Metric map[string]string
	// Each point is a time in Unix seconds and a value as a string.
	Value  *[2]json.RawMessage
	Values [][2]json.RawMessage
}

func isJSONObject(text string) bool {
	rest, isObject := strings.CutPrefix(strings.TrimSpace(text), "{")
	return isObject && strings.HasPrefix(strings.TrimSpace(rest), `"`)
}

// readReply reads a saved reply of Prometheus.
func (r *measuredReader) readReply(text string) {
	const remedy = "save the whole reply of /api/v1/query_range"
	var reply prometheusReply
	var results []prometheusSeries
	switch err := json.Unmarshal([]byte(text), &reply); {
	case err != nil:
		r.Fail(r.source.Path, "this is not a whole reply of Prometheus: "+suggest.Quote(err.Error()), remedy)
	case reply.Status == "error":
		r.Fail(r.source.Path, "Prometheus answered with the error "+suggest.Quote(reply.Error), "mend the query, and "+remedy)
	case reply.Data.ResultType != "matrix" && reply.Data.ResultType != "vector" || json.Unmarshal(reply.Data.Result, &results) != nil:
		r.Fail(r.source.Path, "this JSON holds no series of Prometheus", remedy)
	}
	for _, warning := range reply.Warnings {
		r.Warn(r.source.Path, "Prometheus warned: "+suggest.Quote(warning))
	}
	all := make([]Series, len(results))
	for i, result := range results {
		if all[i].Labels = result.Metric; result.Value != nil {
			result.Values = append(result.Values, *result.Value)
		}
		for _, point := range result.Values {
			seconds, badTime := strconv.ParseFloat(string(point[0]), 64)
			value, badValue := strconv.ParseFloat(cmp.Or(strings.Trim(strings.Replace(string(point[1]), "null", "", 1), `"`), "NaN"), 64)
			if badTime != nil || badValue != nil || !(0 < seconds && seconds < 1e10) {
				r.Fail(r.source.Path, "the series "+suggest.Quote(seriesTitle(result.Metric))+" has a point that is no time and rate: "+
					suggest.Quote(string(point[0])+", "+string(point[1])), remedy)
				break
			}
			all[i].Times, all[i].Values = append(all[i].Times, time.UnixMilli(int64(math.Round(seconds*1000)))), append(all[i].Values, value)
		}
	}
	r.readSeries(all, nil)
}
