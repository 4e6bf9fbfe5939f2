package routing

// The settings of the annealing, from trials on SNDlib's networks. They decide how good a layout
// it finds, and never whether a design holds or a bound is true.
const (
	// Weights are drawn from 1 to a third of the number of links, within these limits. Few weights make
	// the ties that spread traffic, and many make the fine steps that a large network needs.
	fewestWeights, mostWeights = 10, 30
	// These shares of the moves build or drop a link, shift a site's links, and shift a pair.
	// The rest change one weight, which freshShare of them draw afresh.
	toggleShare, siteShare, pairShare, freshShare = 0.06, 0.1, 0.15, 0.1

	// hot and cold are the first and last temperatures, as shares of a link's mean cost over the root of their number.
	hot, cold = 0.55, 0.13
	// firstRamp and lastRamp are the share of the ramped cost in the objective.
	firstRamp, lastRamp = 0.9, 0.3
	// usualDoubt is the doubt of [estimator.try], as a share of a link's mean cost.
	usualDoubt = 0.3

	// The plan has so many chains, and in each round so many steps for each pair of links.
	plannedChains, stepsPerPair = 8, 2
	// From this round on, and at this gap, the worst chain gives way to a copy of the best.
	firstReplacement, replacementGap = 30, 5
)
