package rank

import "github.com/sigsearch/sigsearch/internal/retrieve/query"

// shareUnfinishedWord divides the weight of a word that is still being typed between the word as it stands and
// the words that start with it, by how likely it is to be finished. Otherwise a fragment such as "barr", which
// some file happens to hold, would outweigh "barrier" just by being rare.
func (s *Scorer) shareUnfinishedWord(q *query.Query, stats *Statistics) {
	whole, prefix, ok := q.Unfinished()
	if !ok {
		return
	}
	const leastShare = 0.05
	files := func(atom int) float64 { return float64(stats.DocumentFrequency[q.Atoms[atom].Key]) }
	finished := min(max(files(whole)/max(files(prefix), 1), leastShare), 1-leastShare)
	// Either atom may stand earlier in the query too, and keeps its weight there.
	once := func(atom int) float64 { return s.weights[atom] / float64(max(q.Atoms[atom].QueryFrequency, 1)) }
	ofWhole, ofPrefix := once(whole), once(prefix)
	s.weights[whole] += float64(finished*min(ofWhole, ofPrefix)) - ofWhole
	s.weights[prefix] -= float64(finished * ofPrefix)
}
