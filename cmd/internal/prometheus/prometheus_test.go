package prometheus

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/store"
)

const token = "s3cret-t0ken"

var (
	shop = &model.Network{
		Name:     "shop",
		Nodes:    []model.Resource{{Name: "web"}, {Name: "db"}},
		Arrivals: []model.Arrival{{Node: "web", Rate: 100}},
		Routing:  []model.Move{{From: "web", To: "db", Probability: 1}},
	}
	noon       = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
	eachMinute = store.Query{PromQL: "rates", Step: time.Minute}
)

func mock(t *testing.T, timeout time.Duration, handle http.HandlerFunc) *Server {
	mock := httptest.NewServer(handle)
	t.Cleanup(mock.Close)
	s, err := NewServer(mock.URL+"/prefix/", token+"\n", timeout)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func answer(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

// matrix is a successful reply with those series, and more fields if any are given.
func matrix(series, more string) string {
	return `{"status": "success", "data": {"resultType": "matrix", "result": [` + series + `]}` + more + `}`
}

// clockRates answers for web with the minute of the hour, plus 100, at every step.
func clockRates(w http.ResponseWriter, r *http.Request) {
	number := func(name string) int {
		value, _ := strconv.Atoi(r.FormValue(name))
		return value
	}
	var points []string
	for at := number("start"); at <= number("end"); at += number("step") {
		points = append(points, fmt.Sprintf(`[%d, "%d"]`, at, 100+at/60%60))
	}
	if len(points) > 11_000 || r.Header.Get("Authorization") != "Bearer "+token || r.URL.Path != "/prefix/api/v1/query_range" {
		w.WriteHeader(http.StatusBadRequest)
		return
	}
	fmt.Fprint(w, matrix(`{"metric": {"node": "web"}, "values": [`+strings.Join(points, ",")+`]}`, ""))
}

func measureDays(t *testing.T, s *Server, days int) (*format.Measured, error) {
	return s.Measure(t.Context(), shop, eachMinute, noon.AddDate(0, 0, -days), noon.Add(59*time.Second))
}

func TestPagesMeetWithoutGapOrOverlap(t *testing.T) {
	measured, err := measureDays(t, mock(t, time.Minute, clockRates), 9)
	if err != nil {
		t.Fatal(err)
	}
	if len(measured.Samples) != 9*24*60 {
		t.Fatalf("there are %d samples", len(measured.Samples))
	}
	for i, sample := range measured.Samples {
		if want := noon.AddDate(0, 0, -9).Add(time.Duration(i+1) * time.Minute); !sample.Time.Equal(want) || sample.Rate != float64(100+want.Minute()) {
			t.Fatalf("sample %d is %+v, want one at %v", i, sample, want)
		}
	}
}

// Each fault comes on the second page, so that a good first one is there to be kept by mistake.
func TestFaultsGiveNothing(t *testing.T) {
	web := func(value string) string {
		return fmt.Sprintf(`{"metric": {"node": "web"}, "values": [[%d, %q]]}`, noon.Unix(), value)
	}
	for _, c := range []struct {
		name     string
		fault    http.HandlerFunc
		want     string
		badInput bool
	}{
		{"hangs up", func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, "cannot reach Prometheus at http://127.0.0.1:", false},
		{"wrong token", answer(401, "no such token: "+token), "401 Unauthorized; check HEADROOM_PROMETHEUS_TOKEN", false},
		{"forbidden", answer(403, token), "403 Forbidden", false},
		{"wrong path", answer(404, "not found"), "the part before /api/v1", false},
		{"redirect", func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/login", http.StatusFound) }, "302 Found", false},
		{"login page", answer(200, "<html>"+token), "login page", false},
		{"cut short", answer(200, matrix(web("1"), "")[:90]), "not as its API does", false},
		{"no data", answer(200, `{"status": "success"}`), "did not answer with a range", false},
		{"throttled", answer(429, "slow\ndown"), "429 Too Many Requests: slow down", false},
		{"overloaded", answer(503, `{"status": "error", "errorType": "timeout", "error": "query timed out for `+token+`"}`), "query timed out for ***", false},
		{"token at the cut", answer(500, strings.Repeat("x", 291)+token), "500 Internal Server Error", false},
		{"too many samples", answer(422, `{"status": "error", "errorType": "execution", "error": "too many samples"}`), "too many samples", false},
		{"partial", answer(200, matrix(web("1"), `, "warnings": ["store eu is down for `+token+`"]`)), "may be partial: store eu is down", false},
		{"flagged as partial", answer(200, matrix(web("1"), `, "isPartial": true`)), "may be partial", false},
		{"bad query", answer(400, `{"status": "error", "errorType": "bad_data", "error": "parse error at `+token+`"}`), "--query: Prometheus refuses it: parse error", true},
		{"negative", answer(200, matrix(web("-1"), "")), "-1", true},
		{"one source twice", answer(200, matrix(web("1")+","+strings.Replace(web("2"), `"node"`, `"pod": "`+token+`", "node"`, 1), "")), "sum by", true},
		{"histogram", answer(200, matrix(`{"metric": {"node": "web"}, "histograms": [[1, {"count": "1", "sum": "1"}]]}`, "")), "histogram_count", true},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := mock(t, time.Minute, func(w http.ResponseWriter, r *http.Request) {
				if r.FormValue("end") == fmt.Sprint(noon.Unix()) {
					c.fault(w, r)
				} else {
					clockRates(w, r)
				}
			})
			measured, err := measureDays(t, s, 2)
			if measured != nil || err == nil {
				t.Fatalf("the result is %.200v, %v", measured, err)
			}
			if !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), token[:6]) {
				t.Errorf("the error is %q, want %q in it and no token", err, c.want)
			}
			if _, badInput := errors.AsType[model.Problems](err); badInput != c.badInput {
				t.Errorf("%q: bad input is %v", err, badInput)
			}
		})
	}
}

func TestSlowServer(t *testing.T) {
	s := mock(t, 20*time.Millisecond, func(_ http.ResponseWriter, r *http.Request) {
		r.ParseForm()
		<-r.Context().Done()
	})
	if _, err := measureDays(t, s, 1); err == nil || !strings.Contains(err.Error(), "no answer in 20ms") {
		t.Errorf("the error is %v", err)
	}
}

func TestGapsAreNoZerosAndStrangersAreSkipped(t *testing.T) {
	s := mock(t, time.Minute, answer(200, matrix(`
		{"metric": {"service": "web"}, "values": [[60, "NaN"], [120, "90"], [180, "+Inf"], [300, "0"]]},
		{"metric": {"service": "db"}, "values": [[120, "90"]]},
		{"metric": {"service": "mail-`+token+`"}, "values": [[120, "5"]]}`, `, "warnings": ["PromQL info: metric might not be a counter"]`)))
	query := eachMinute
	query.Labels.Node = "service"
	measured, err := s.Measure(t.Context(), shop, query, time.Unix(0, 0), time.Unix(300, 0))
	if err != nil {
		t.Fatal(err)
	}
	if got := measured.Samples; len(got) != 2 || got[0].Rate != 90 || got[1].Rate != 0 || got[1].Time.Unix() != 300 {
		t.Errorf("the samples are %+v", got)
	}
	warnings := strings.Join(measured.Warnings, "\n")
	for _, want := range []string{"db", "infinite", "mail-***", "might not be a counter"} {
		if !strings.Contains(warnings, want) {
			t.Errorf("the warnings lack %q: %s", want, warnings)
		}
	}
}

// The model's rate is 100.
func TestCountersAndOtherUnlikelyRates(t *testing.T) {
	for name, c := range map[string]struct {
		value           func(minute int) int
		refused, warned bool
	}{
		"a counter":                   {value: func(m int) int { return 6000 * m }, refused: true},
		"one that is reset at times":  {value: func(m int) int { return 6000 * (m % 25) }, refused: true},
		"one that is idle at times":   {value: func(m int) int { return 6000 * (m / 3) }, refused: true},
		"traffic that grows":          {value: func(m int) int { return 100 + 10*m }},
		"traffic far above the model": {value: func(m int) int { return 50_000 + m*m%7 }, warned: true},
		"the same, and steady":        {value: func(int) int { return 50_000 }, warned: true},
		"nothing but zeros":           {value: func(int) int { return 0 }, warned: true},
	} {
		var points []string
		for minute := 1; minute <= 60; minute++ {
			points = append(points, fmt.Sprintf(`[%d, "%d"]`, 60*minute, c.value(minute)))
		}
		s := mock(t, time.Minute, answer(200, matrix(`{"metric": {"node": "web"}, "values": [`+strings.Join(points, ",")+`]}`, "")))
		measured, err := s.Measure(t.Context(), shop, eachMinute, time.Unix(0, 0), time.Unix(3600, 0))
		if _, refused := errors.AsType[model.Problems](err); refused != c.refused || err == nil && (len(measured.Warnings) > 0) != c.warned {
			t.Errorf("%s gives %.200v, %v", name, measured, err)
		}
	}
}

func TestRangeWithoutAStepAsksNothing(t *testing.T) {
	measured, err := mock(t, time.Minute, answer(500, "")).Measure(t.Context(), shop, eachMinute, noon, noon.Add(59*time.Second))
	if err != nil || len(measured.Samples) > 0 {
		t.Errorf("the result is %v, %v", measured, err)
	}
}

func TestSecretsOfABadAddress(t *testing.T) {
	for _, address := range []string{"localhost:9090", "ftp://me:hunter2@host", "http://me:12/hunter2@host", "http://me:hunter2%zz@host"} {
		if _, err := NewServer(address, "", time.Minute); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s gives %v", address, err)
		}
	}
	if _, err := NewServer("http://host", "Bearer hunter2", time.Minute); err == nil || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("a token with a space gives %v", err)
	}

	down := httptest.NewServer(nil)
	down.Close()
	s, err := NewServer(strings.Replace(down.URL, "//", "//me:hunter2@", 1)+"?key=hunter2", "", time.Minute)
	if err == nil {
		_, err = measureDays(t, s, 1)
	}
	if err == nil || !strings.Contains(err.Error(), "cannot reach Prometheus at "+down.URL) || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("a server that is down gives %v", err)
	}
}

func TestLoginThatAProxyRepeats(t *testing.T) {
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Error(w, "no backend for "+r.Header.Get("Authorization"), http.StatusBadGateway)
	}))
	defer proxy.Close()
	s, err := NewServer(strings.Replace(proxy.URL, "//", "//me:hunter%402@", 1), "", time.Minute)
	if err == nil {
		_, err = measureDays(t, s, 1)
	}
	if err == nil || !strings.Contains(err.Error(), "no backend for Basic ***") {
		t.Errorf("the error is %v", err)
	}
}
