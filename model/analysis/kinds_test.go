package analysis_test

import (
	"errors"
	"testing"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
)

func TestAQueueTooLongToWorkOutIsRefused(t *testing.T) {
	_, err := tryModel(t, "nodes: {q: {rate: 1, patience: 1e15}}\narrivals: {q: 2}", analysis.Options{})
	if problems, _ := errors.AsType[model.Problems](err); len(problems) != 1 || problems[0].Place != "patience of q" {
		t.Errorf("got %v, want a problem with the patience", err)
	}
	r := analyzed(t, "nodes: {q: {rate: 1, patience: 1e15, waiting_room: 100}}\narrivals: {q: 2}", analysis.Options{})
	agrees(t, "the loss with a waiting room", *r.Queues[0].Loss, 0.5, 1e-9)
}
