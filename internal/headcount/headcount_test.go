package headcount

import "testing"

// Whole percentages have exact answers in integers, which floating point must not miss.
func TestSharesRoundAsOnPaper(t *testing.T) {
	for percent := range 100 {
		share := float64(percent) / 100
		for n := 1; n <= 100_000; n++ {
			if got, want := AfterShrinkage(n, share), n*(100-percent)/100; got != want {
				t.Fatalf("%d%% less than %d is %d, want %d", percent, n, got, want)
			}
		}
	}
	if got := AfterOutage(3, 9, 0); got != 0 {
		t.Errorf("losing 9 of 3 leaves %d", got)
	}
}
