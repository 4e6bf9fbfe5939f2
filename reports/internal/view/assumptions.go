package view

import (
	"slices"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

func (v *report) warnings() document.Section {
	section := document.Section{Title: "Warnings", Tone: document.Caution}
	most := v.rows(4, 12)
	for _, warning := range v.Warnings[:min(most, len(v.Warnings))] {
		section.Points = append(section.Points, readable.Sentence(warning))
	}
	if len(v.Warnings) > most {
		section.Points = append(section.Points, more(most, len(v.Warnings), "first"))
	}
	return section
}

// verified reports whether simulation checked an optimized design.
func (v *report) verified() bool {
	return v.Replay == nil && slices.ContainsFunc(v.targets, func(t target) bool { return t.worst.Predicted != nil })
}

// assumptions says in plain words what the figures rest on.
func (v *report) assumptions() document.Section {
	if v.length == Screen {
		return document.Section{Title: "Assumptions", Points: present(
			v.trafficAssumption()+"; "+v.queuesInBrief()+".", v.burstsAdvice(), v.planAssumption(), readable.Kleinrock(v.network))}
	}
	horizon := " The figures are long-run ones."
	if v.Accuracy == result.Replayed {
		horizon = " A replay starts empty, and counts every " + v.units.Item() + "."
	}
	points := present(
		v.trafficAssumption()+".", v.burstsAdvice(), v.plainQueues()+horizon,
		v.planAssumption(), readable.Kleinrock(v.network))
	points = append(points, v.otherQueues()...)
	if len(v.network.Links) > 0 {
		points = append(points, "Packets average "+readable.Stated.Number(v.network.PacketSize)+" bytes. Demands without a fixed path "+
			"follow shortest paths, split equally where these tie. A two-way link has its full capacity in each direction.")
	}
	if v.network.Continuous {
		points = append(points, "Capacity is priced as if any amount could be bought, at a catalog's lowest price per unit.")
	}
	points = append(points, v.accuracies()...)
	if slices.ContainsFunc(v.targets, func(t target) bool { return t.Metric == model.Jitter }) || len(v.Flows) > 0 {
		points = append(points, "Delay is waiting, service and latency together. Jitter is the standard deviation of delay.")
	}
	if v.Status == result.Optimal || v.Status == result.Feasible {
		points = append(points, "Capacity to buy is rounded up. The saving from a looser limit is an estimate at the margin, with the other targets unchanged.")
	}
	return document.Section{Title: "Assumptions and accuracy", Points: points}
}

// accuracies explains each label that the report uses.
func (v *report) accuracies() []string {
	used := map[result.Accuracy]bool{v.Accuracy: len(v.targets) > 0}
	for i := range v.targets {
		used[v.targets[i].accuracy] = true
	}
	for i := range v.Flows {
		used[v.Flows[i].Accuracy], used[v.Flows[i].MeanAccuracy] = true, true
	}
	var meanings []string
	for _, label := range []struct {
		result.Accuracy
		meaning string
	}{
		{result.Exact, "An exact figure follows from these assumptions alone."},
		{result.UpperBound, "An upper bound errs on the safe side: the true figure is no higher."},
		{result.Simulated, "A simulated figure was measured in a simulation. Its 95% interval says how far chance may have moved it."},
		{result.Replayed, "A replayed figure was measured by running the logs through this capacity. It holds for that traffic, and other days will differ."},
		{result.Approximate, "An approximate figure comes from a formula that does not quite fit this network, and may be too high or too low. Simulation can check it."},
	} {
		if used[label.Accuracy] {
			meanings = append(meanings, label.meaning)
		}
	}
	return meanings
}
