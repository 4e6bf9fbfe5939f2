package analysis_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/result"
)

func TestAQueueTooLongToWorkOutIsRefused(t *testing.T) {
	_, err := tryModel(t, "nodes: {q: {rate: 1, patience: 1e15}}\narrivals: {q: 2}", analysis.Options{})
	if problems, _ := errors.AsType[model.Problems](err); len(problems) != 1 || problems[0].Place != "patience of q" {
		t.Errorf("got %v, want a problem with the patience", err)
	}
	r := analyzed(t, "nodes: {q: {rate: 1, patience: 1e15, waiting_room: 100}}\narrivals: {q: 2}", analysis.Options{})
	agrees(t, "the loss with a waiting room", *r.Queues[0].Loss, 0.5, 1e-9)
}

func TestBurstsAndPacingThatCancelAreNotExact(t *testing.T) {
	r := analyzed(t, `
nodes: {first: {rate: 1}, second: {rate: 1}}
flows: {paced: {rate: 0.25, scv: 0, path: [first, second]}, bursty: {rate: 0.25, scv: 2, path: [first, second]}}`, analysis.Options{})
	for _, q := range r.Queues {
		if q.Accuracy != result.Approximate {
			t.Errorf("%s is %s", q.Name, q.Accuracy)
		}
	}
}

func TestABurstyFlowAmongSmootherOnesGetsAWarning(t *testing.T) {
	for _, c := range []struct {
		others, watched string
		warns           bool
	}{{"5", "bursty", true}, {"5", "others", false}, {"0.1", "bursty", false}} {
		r := analyzed(t, fmt.Sprintf(`
nodes: {q: {rate: 10}}
flows: {bursty: {rate: 1, scv: 16, path: [q]}, others: {rate: %s, path: [q]}}
targets: [{delay: 10, flow: %s}]`, c.others, c.watched), analysis.Options{})
		if warns := strings.Contains(strings.Join(r.Warnings, " "), "The bursts of bursty"); warns != c.warns {
			t.Errorf("%+v has the warnings %q", c, r.Warnings)
		}
	}
}

// One server with no room at a load of 1 loses half, and half of the rest go on.
func TestALostJobDoesNotGetToTheEndOfAPath(t *testing.T) {
	r := analyzed(t, "nodes: {a: {rate: 1, waiting_room: 0}, b: {rate: 3}}\narrivals: {a: 1}\nrouting: {a: {b: 0.5}}", analysis.Options{From: "a", To: "b"})
	agrees(t, "the probability of getting to b", r.Paths[0].Probability, 0.25, 1e-9)
}

func TestAQueueWithNothingInServiceHasNoLoss(t *testing.T) {
	r := analyzed(t, "nodes: {q: {rate: 1, waiting_room: 3}}\narrivals: {q: 0.5}\nscenarios: {z: {lose: {q: 1}}}", analysis.Options{})
	if loss := r.Queues[0].Loss; r.Status != result.Unstable || loss != nil {
		t.Errorf("the status is %s, and the row %+v", r.Status, r.Queues[0])
	}
}
