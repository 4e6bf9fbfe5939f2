package optimize_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
	"github.com/headroom/headroom/reports"
)

// distort changes one thing in a network by a factor of up to 10^±12, or puts a resource on a catalog.
func distort(n *model.Network, witness map[string]model.Capacity, kind, which byte, power int8) {
	factor := math.Pow(10, math.Copysign(math.Pow(float64(power)/128, 2)*12, float64(power)))
	resource := n.Resources()[int(which)%len(n.Resources())]
	rate := max(witness[resource.Name].Rate, 1)
	switch kind % 12 {
	case 0, 1:
		if len(n.Targets) > 0 {
			n.Targets[int(which)%len(n.Targets)].Limit *= factor
		}
	case 2:
		if len(n.Arrivals) > 0 {
			n.Arrivals[int(which)%len(n.Arrivals)].Rate *= factor
		} else {
			n.Demands[int(which)%len(n.Demands)].Rate *= factor
		}
	case 3:
		resource.Cost.PerRate *= factor
	case 4:
		resource.MaxRate = new(rate * factor)
	case 5:
		resource.SCV = new(factor)
	case 6:
		resource.Latency = 1e-3 * factor
	case 7:
		n.MaxUtilization = 1 - min(factor, 1/factor)/2
	case 8:
		resource.Cost.Exponent = math.Pow(factor, 0.1)
	case 9:
		*resource = model.Resource{Name: resource.Name, Modules: []model.Module{{Name: "s", Rate: rate * factor, Cost: 3}, {Name: "l", Rate: 2.5 * rate, Cost: 7}}}
	case 10:
		*resource = model.Resource{Name: resource.Name, Options: []model.Option{{Name: "s", Rate: rate * factor, Servers: 2, Cost: 3}, {Name: "l", Rate: 3 * rate, Cost: 9}}}
	case 11:
		resource.Servers, resource.Owned, resource.Cost.PerServer = model.Servers{Min: 1, Max: 1 + 8*int(which)}, 0, factor
	}
}

// FuzzModelToReport follows a random valid model to its reports.
func FuzzModelToReport(f *testing.F) {
	for seed := range 30 {
		f.Add(uint16(seed), []byte{byte(seed), byte(3 * seed), byte(37 * seed)})
	}
	f.Fuzz(func(t *testing.T, seed uint16, changes []byte) {
		n, witness := sample.New(int(seed)).Sizable()
		for changes = changes[:min(len(changes), 18)]; len(changes) >= 3; changes = changes[3:] {
			distort(n, witness, changes[0], changes[1], int8(changes[2]))
		}
		r, err := optimize.Solve(t.Context(), n, optimize.Options{TimeLimit: time.Second})
		if errors.As(err, new(model.Problems)) && n.Validate() != nil {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		if _, err := json.Marshal(r); err != nil { // it refuses NaN and infinities
			t.Fatal(err)
		}
		if r.Status.Holds() {
			if afresh := analyzed(t, n, r.Capacities()); afresh.Status != result.Met || *r.LowerBound > *r.Cost {
				t.Errorf("a design that is %s at %g ≥ %g is %s when evaluated afresh", r.Status, *r.Cost, *r.LowerBound, afresh.Status)
			}
		} else if r.Status == result.Infeasible && len(r.Conflict) == 0 {
			t.Error("infeasible, with no conflict")
		}
		for _, format := range []reports.Format{reports.Text, reports.HTML, reports.CSV} {
			var page bytes.Buffer
			if err := reports.Write(&page, format, n, r); err != nil || bytes.Contains(page.Bytes(), []byte("NaN")) || bytes.Contains(page.Bytes(), []byte("+Inf")) {
				t.Errorf("the %s report has error %v, or a number that is none", format, err)
			}
		}
	})
}
