package rank

// A Part is one of the numbers that add up to a score.
type Part struct {
	Word   string // of the query, as typed; empty for a demotion
	Source string // "text", a field, "definition" or "demotion"
	Score  float64
}

// Explain returns the parts of what [Scorer.Score] returns.
func (s *Scorer) Explain(f *Features) (parts []Part) {
	var sum float64
	add := func(word, source string, score float64) {
		if sum += score; score != 0 {
			parts = append(parts, Part{word, source, score})
		}
	}
	for atom, count := range f.Counts {
		word := s.query.Atoms[atom].Typed()
		if add(word, "text", s.termScore(s.weights[atom], count, f.Size)); s.evidence == nil {
			continue
		}
		// The fields share their score in proportion to their weights.
		fields := f.Fields[atom] | s.evidence.inherited.Fields[atom]
		for _, field := range weigh(fields) {
			if field.weight > 0 {
				add(word, field.name, s.fieldScore(atom, fields)*field.weight/frequency(fields))
			}
		}
	}
	if s.evidence != nil {
		for i, kinds := range f.Kinds {
			add(s.evidence.names[i].text, "definition", s.definitionScore(i, kinds))
		}
		add("", "demotion", s.demote(sum, f.Demotions)-sum)
	}
	return parts
}
