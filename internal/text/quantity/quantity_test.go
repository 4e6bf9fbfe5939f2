package quantity

import (
	"flag"
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// The property tests draw the same cases on every run, unless -rapid.seed says otherwise.
func init() { flag.Set("rapid.seed", "1") }

func TestParse(t *testing.T) {
	for _, c := range []struct {
		text string
		kind Kind
		bare string
		want float64
	}{
		{"50ms", Time, "", 0.05}, {"250 ms", Time, "h", 0.25}, {"5µs", Time, "", 5e-6}, {"1.5", Time, "min", 90},
		{"2 Hours", Time, "", 7200}, {"1e3ns", Time, "", 1e-6}, {".5d", Time, "", 43200},
		{"90/min", Rate, "", 1.5}, {"7 / h", Rate, "", 7.0 / 3600}, {"90 calls per hour", Rate, "", 0.025}, {"3", Rate, "/ms", 3000},
		{"0.06Gbps", Bandwidth, "", 6e7}, {"10 Mbit/s", Bandwidth, "", 1e7}, {"10Mb/s", Bandwidth, "", 1e7}, {"25", Bandwidth, "kbps", 25000},
		{"1500B", Size, "", 1500}, {"1.5kB", Size, "", 1500}, {"2KiB", Size, "", 2048}, {"12000 bits", Size, "", 1500},
		{"20%", Fraction, "", 0.2}, {"7 %", Fraction, "", 0.07}, {"1e-300", Fraction, "", 1e-300},
		{"100/30min", Rate, "", 100.0 / 1800}, {"9 calls per 15 minutes", Rate, "/h", 0.01}, {"9/0.5h", Rate, "", 0.005}, {"18 per half hour", Rate, "", 0.01},
		{"30/week", Rate, "", 30.0 / 604800}, {"18 weeks", Time, "", 18 * 604800}, {"2", Rate, "/2week", 1.0 / 604800},
		{"1.2K req/s", Rate, "", 1200}, {"6k/min", Rate, "", 100}, {"4.2K req/m", Rate, "", 70}, {"2 Mpps", Rate, "", 2e6}, {"3.6k", Rate, "/h", 1}, {"7 ops/s", Rate, "", 7},
		{"100G", Bandwidth, "", 1e11}, {"10 GbE", Bandwidth, "", 1e10}, {"622M", Bandwidth, "Gbps", 622e6},
		{"1/3", Fraction, "", 1.0 / 3}, {"2 / 3", Number, "", 2.0 / 3}, {"1/3", Time, "min", 20}, {"1/3/min", Rate, "", 1.0 / 180},
		{"1_000", Number, "", 1000}, {"010", Number, "", 10}, {"-2.5E+2", Number, "", -250},
	} {
		if got, err := Parse(c.text, c.kind, c.bare); got != c.want || err != nil {
			t.Errorf("Parse(%q) = %v, %v; want %v", c.text, got, err, c.want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for _, c := range []struct {
		text string
		kind Kind
		want string
	}{
		{"10min", Rate, "is a time, not a rate"}, {"5/s", Time, "is a rate of jobs, not a time"}, {"20%", Number, "is a fraction"},
		{"10MB/s", Bandwidth, "counts bytes"}, {"10 MBps", Bandwidth, "counts bytes"}, {"8b", Size, "unknown unit"},
		{"5m", Time, "unknown unit"}, {"5m/s", Rate, "unknown unit"}, {"5m", Rate, "unknown unit"}, {"5M", Rate, "unknown unit"}, {"5 km/h", Rate, "unknown unit"},
		{"100G", Rate, "unknown unit"}, {"100m", Bandwidth, "unknown unit"}, {"100GB", Bandwidth, "unknown unit"}, {"100/20", Bandwidth, "unknown unit"},
		{"1/0", Fraction, "unknown unit"}, {"9/0min", Rate, "unknown unit"}, {"1/2h", Time, "is a rate"}, {"5/month", Rate, "unknown unit"}, {"0x10", Number, "unknown unit"},
		{"1,234", Number, "separator"}, {"1 234", Number, "separator"}, {"1.2.3", Number, "separator"}, {"2 1/s", Rate, "separator"},
		{".nan", Number, "not a number"}, {"Inf", Number, "not a number"}, {"", Time, "not a number"}, {"1e999", Number, "too large"},
	} {
		if got, err := Parse(c.text, c.kind, ""); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("Parse(%q) = %v, %v; want an error with %q", c.text, got, err, c.want)
		}
	}
}

// Every spelling of an amount must give one float: the nearest to its exact value.
func TestParseRoundsOnce(t *testing.T) {
	sizes := map[string]string{"ns": "1e-9", "ms": "1/1000", "s": "1", "min": "60", "h": "3600", "d": "86400"}
	rapid.Check(t, func(t *rapid.T) {
		number := fmt.Sprintf("%d.%de%d", rapid.Uint32().Draw(t, "whole"), rapid.Uint64Min(1).Draw(t, "fraction"), rapid.IntRange(-25, 25).Draw(t, "exponent"))
		name := rapid.SampledFrom([]string{"ns", "ms", "s", "min", "h", "d"}).Draw(t, "unit")
		exact, _ := new(big.Rat).SetString(number)
		size, _ := new(big.Rat).SetString(sizes[name])
		time := new(big.Rat).Mul(exact, size)
		check := func(want *big.Rat) func(float64, error) {
			return func(got float64, err error) {
				if nearest, _ := want.Float64(); got != nearest || err != nil {
					t.Fatalf("%s %s: got %v, %v; want %v", number, name, got, err, nearest)
				}
			}
		}
		check(time)(Parse(number+name, Time, ""))
		check(new(big.Rat).Quo(exact, size))(Parse(number+"/"+name, Rate, ""))
		check(new(big.Rat).Inv(time))(PerSecond(number, name))
	})
}

func TestFormat(t *testing.T) {
	for want, got := range map[string]string{
		"50ms": Format(0.05, Time), "90s": Format(90, Time), "11min": Format(660, Time), "2.5us": Format(2.5e-6, Time),
		"120/s": Format(120, Rate), "0.4/s": Format(0.4, Rate), "7/h": Format(7.0/3600, Rate),
		"2.5Gbps": Format(2.5e9, Bandwidth), "622Mbps": Format(622e6, Bandwidth), "0bps": Format(0, Bandwidth),
		"1500B": Format(1500, Size), "1e-6": Format(1e-6, Fraction), "1000000": Format(1e6, Number),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// Whatever Parse accepts is finite, and comes back from Format unchanged.
func FuzzParse(f *testing.F) {
	for i, text := range []string{"1_0.5e-3", "20 %", "0.30000000000000004ms", "8.57142857142 per min", "1e-320Tbps", "3KiB"} {
		f.Add(text, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, k uint8) {
		if rate, err := PerSecond(text, ""); err == nil && !(rate >= 0 && !math.IsInf(rate, 0)) {
			t.Fatalf("PerSecond(%q) = %v", text, rate)
		}
		kind := Kind(k) % (Size + 1)
		value, err := Parse(text, kind, "")
		if err != nil {
			return
		}
		if back, err := Parse(Format(value, kind), kind, ""); back != value || err != nil {
			t.Fatalf("%q is %v, written %q, which reads as %v, %v", text, value, Format(value, kind), back, err)
		}
	})
}

func TestFactor(t *testing.T) {
	for text, want := range map[string]float64{
		"1.3": 1.3, "130%": 1.3, "+30%": 1.3, "+ 30 %": 0, "-10%": 0.9, "+7.5 %": 1.075, "+150%": 2.5, "30%": 0.3, "1.3x": 1.3, "x2": 2, "+1.3": 1.3, "4/3": 4.0 / 3,
		"+0.3": 0, "+30": 0, "": 0, "x": 0,
	} {
		if got, err := Factor(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("Factor(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
}
