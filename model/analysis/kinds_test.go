package analysis_test

import (
	"errors"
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
