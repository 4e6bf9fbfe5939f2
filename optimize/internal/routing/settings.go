package routing

// The settings of the annealing, from trials on SNDlib's networks. They decide how good a layout
// it finds, and never whether a design holds or a bound is true.
const (
	// heaviestDrawn is the largest weight that is drawn. Small weights make the ties that spread traffic.
	heaviestDrawn = 20
	// These shares of the moves build or drop a link, shift a site's links, and shift a pair.
	// The rest change one weight, which freshShare of them draw afresh.
	toggleShare, siteShare, pairShare, freshShare = 0.2, 0.1, 0.15, 0.25

	// hot and cold are the first and last temperatures, as shares of a link's mean cost.
	hot, cold = 0.25, 0.015
	// firstRamp and lastRamp are the share of the ramped cost in the objective.
	firstRamp, lastRamp = 0.5, 0.2
	// usualDoubt is the doubt of [estimator.try], as a share of a link's mean cost.
	usualDoubt = 0.5

	// The plan has so many chains, and in each round so many steps for each pair of links.
	plannedChains, stepsPerPair = 8, 3
	// From this round on, and at this gap, the worst chain gives way to a copy of the best.
	firstReplacement, replacementGap = 30, 5
)
