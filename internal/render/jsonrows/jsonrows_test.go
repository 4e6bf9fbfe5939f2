package jsonrows

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/headroom/headroom/model/result"
)

func decoded(t rapid.TB, data []byte) map[string]any {
	var value map[string]any
	if err := json.Unmarshal(data, &value); err != nil {
		t.Fatalf("%v in %s", err, data)
	}
	return value
}

func written(t rapid.TB, r *result.Result) []byte {
	var out bytes.Buffer
	if err := Write(&out, r); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// Make fills every field, so this also covers those that a result gains.
func TestAgreesWithTheStandardEncoder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := rapid.Make[result.Result]().Draw(t, "result")
		standard, err := json.Marshal(&r)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := decoded(t, written(t, &r)), decoded(t, standard); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v\nwant %v", got, want)
		}
	})
}

func TestAbsentThings(t *testing.T) {
	got := string(written(t, &result.Result{
		Network: "A->B\u009b\u202e", Cost: new(math.Inf(1)), Gap: new(math.NaN()), LowerBound: new(3e-7),
	}))
	for _, want := range []string{`"network": "A->B\u009b\u202e"`, `"cost": null`, `"gap": null`, `"lower_bound": 3e-7`, `"queues": []`, `"warnings": []`} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in %s", want, got)
		}
	}
}

func long() *result.Result {
	r := &result.Result{Flows: make([]result.Flow, 20*blockRows+1)}
	for i := range r.Flows {
		r.Flows[i].Rate = float64(i)
	}
	return r
}

func TestRowsKeepTheirOrderOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	r := long()
	for _, cores := range []int{1, 3} {
		runtime.GOMAXPROCS(cores)
		var back result.Result
		if err := json.Unmarshal(written(t, r), &back); err != nil || !reflect.DeepEqual(back.Flows, r.Flows) {
			t.Errorf("on %d cores the rows differ (error %v)", cores, err)
		}
	}
}

var errFull = errors.New("disk full")

// failsOnce fails its second write alone.
type failsOnce struct{ writes int }

func (w *failsOnce) Write(data []byte) (int, error) {
	if w.writes++; w.writes == 2 {
		return 0, errFull
	}
	return len(data), nil
}

func TestAFailedWriteIsReported(t *testing.T) {
	if err := Write(&failsOnce{}, long()); !errors.Is(err, errFull) {
		t.Errorf("got %v", err)
	}
}
