package readable

import (
	"math"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/headroom/headroom/model"
)

func unitsFor(units model.Units, arrivals float64) Units {
	return UnitsOf(&model.Network{Units: units, Arrivals: []model.Arrival{{Node: "a", Rate: arrivals}}})
}

func TestFigures(t *testing.T) {
	u := unitsFor(model.Units{}, 100)
	stated := unitsFor(model.Units{Time: "min", Bandwidth: "kbps", Cost: "EUR"}, 100)
	for _, c := range [][2]string{
		{AtLeast.Number(35.341234567), "35.35"},
		{AtMost.Number(35.349876543), "35.34"},
		{AtLeast.Number(622.08), "622.08"},
		{AtLeast.Number(1 / 0.008 * (1 + 2e-16)), "125"},
		{AtLeast.Number(9999.2345678), "10,000"},
		{AtLeast.Number(1234567.01), "1,234,568"},
		{Figure.Number(4.043e-15), "4.04e-15"},
		{Figure.Number(-123456), "-123,456"},
		{Figure.Number(math.NaN()), None},
		{Percent(0.99962), "99.96%"},
		{Percent(1.0002), "100.02%"},
		{Percent(1), "100%"},
		{Percent(3e-7), "0.00003%"},
		{Money(90999.654), "90,999.65"},
		{Money(0.5), "0.50"},
		{Money(0.004321), "0.00432"},
		{Money(math.Copysign(0, -1)), "0.00"},
		{Change(100, 100.001), "0.00"},
		{Change(100, 1350.5), "+1,250.50"},
		{u.Time(4e-6, Stated), "4 µs"},
		{u.Time(0.0599999999, Figure), "60 ms"},
		{u.Time(0.99999, Figure), "1 s"},
		{u.Time(90, Figure), "90 s"},
		{u.Time(5400, Figure), "90 min"},
		{u.Time(0, Figure), "0 s"},
		{stated.Time(30, Figure), "0.5 min"},
		{stated.Time(0.3, Figure), "300 ms"},
		{u.Bandwidth(2.5e9, Stated), "2.5 Gbps"},
		{stated.Bandwidth(640e3, Stated), "640 kbps"},
		{stated.Bandwidth(34e9, Stated), "34 Gbps"},
		{stated.JobRate(2, Stated), "120/min"},
		{unitsFor(model.Units{}, 7.0/3600).JobRate(1.0/3600, Stated), "1/h"},
		{unitsFor(model.Units{}, 570.0/3600).JobRate(0.112, Stated), "403.2/h"},
		{unitsFor(model.Units{}, 100.0/60).JobRate(2, Stated), "120/min"},
		{unitsFor(model.Units{}, 0.5).JobRate(0.75, Stated), "0.75/s"},
		{unitsFor(model.Units{}, 0.123456789).JobRate(0.2, Stated), "12/min"},
		{unitsFor(model.Units{}, 570.0/3600).Size(1.0/240, new(18), false, AtLeast), "18 servers, 4 min a job"},
		{Sentence(`did you mean "cost"?`), `did you mean "cost"?`},
		{Opening("the design still holds", 15), "the design …"},
		{Opening("the design", 10), "the design"},
		{unitsFor(model.Units{}, 3.0/3600).JobRate(1.0/3600, Stated), "1/h"},
		{stated.Cost(12), "12.00 EUR"},
		{u.Size(150, new(4), false, AtLeast), "4 × 150/s"},
		{stated.Size(1.0/(22*60), new(7), false, AtLeast), "7 servers, 22 min a job"},
		{u.Size(5, nil, false, AtLeast), "200 ms delay"},
		{u.Against(model.Delay, 0.060004, 0.06), "60.004 ms"},
		{u.Against(model.Delay, 0.059959, 0.05996), "59.96 ms"},
		{u.Against(model.Utilization, 0.80001, 0.8), "80.001%"},
		{u.Against(model.Overflow, 1.0004e-6, 1e-6), "1.0004e-6"},
		{u.Target(model.Target{Metric: model.Wait, Percentile: 99.9, Node: "db*"}), "p99.9 wait at each node db*"},
		{u.Target(model.Target{Metric: model.Delay, From: "a", To: "d", LoopFree: true}), "mean delay from a to d, loop-free"},
		{u.Target(model.Target{Metric: model.Overflow, Buffer: 20, PerBusyCycle: true}), "chance that a busy cycle reaches 20 jobs in the network"},
		{u.Target(model.Target{Metric: model.Utilization, Link: "*", Scenarios: []string{"base"}}), "utilization of each link (base only)"},
		{List([]string{"a", "b", "c", "d"}, 2), "a, b and 2 more"},
		{Clip("abcdefghij", 5), "ab…ij"},
		{Inert("a\x1b[31m\n\u202e\x9b\u0085é"), `a\x1b[31m\x0a\u202e\x9b\u0085é`},
		{strconv.Itoa(Width("東京e\u0301")), "5"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

// read parses a figure as a person would, apart from the code that wrote it.
func read(t *rapid.T, text string) float64 {
	number, unit, _ := strings.Cut(strings.ReplaceAll(text, ",", ""), " ")
	size, known := map[string]float64{
		"": 1, "ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400,
		"bps": 1, "kbps": 1e3, "Mbps": 1e6, "Gbps": 1e9, "Tbps": 1e12,
	}[unit]
	value, err := strconv.ParseFloat(number, 64)
	if err != nil || !known {
		t.Fatalf("cannot read %q", text)
	}
	return value * size
}

func magnitude(t *rapid.T) float64 {
	return rapid.Float64Range(1, 10).Draw(t, "mantissa") * math.Pow10(rapid.IntRange(-12, 15).Draw(t, "power"))
}

func TestCapacityIsNeverRoundedTheWrongWay(t *testing.T) {
	u := unitsFor(model.Units{}, 1)
	rapid.Check(t, func(t *rapid.T) {
		v := magnitude(t)
		up, down := read(t, u.Bandwidth(v, AtLeast)), read(t, u.Bandwidth(v, AtMost))
		if up < v*(1-1e-12) || up > v*1.0011 || down > v*(1+1e-12) || down < v*0.9989 {
			t.Fatalf("%g reads as at least %g and at most %g", v, up, down)
		}
	})
}

func TestAFigureStaysOnItsSideOfTheLimit(t *testing.T) {
	u := unitsFor(model.Units{}, 1)
	rapid.Check(t, func(t *rapid.T) {
		limit := magnitude(t)
		excess := rapid.SampledFrom([]float64{-0.1, -1e-4, -1e-7, 0, 1e-7, 1e-4, 0.1}).Draw(t, "excess")
		figure, shown := u.Against(model.Delay, limit*(1+excess), limit), u.Limit(model.Target{Metric: model.Delay, Limit: limit})
		if above := read(t, figure) > read(t, shown)*(1+1e-12); above != (excess > 0) {
			t.Fatalf("%s against %s", figure, shown)
		}
	})
}

func TestInertTextHasNothingActive(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := Inert(string(rapid.SliceOf(rapid.Byte()).Draw(t, "bytes")) + rapid.String().Draw(t, "text"))
		if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r >= 0x7f && r < 0xa0 }) {
			t.Fatalf("%q", text)
		}
	})
}
