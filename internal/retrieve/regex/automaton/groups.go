package automaton

// A simulation runs all threads of the NFA in step, each with the positions of its groups (Pike's method).
type simulation struct {
	*nfa
	now, next threadList
	visited   visitedSet
	stack     []task
}

// A threadList holds threads in order of priority: where each stands, and their slots one after another.
type threadList struct {
	at    []int32
	slots []int
}

// A task is an instruction to visit or, if slot is not negative, a slot to set back to position.
type task struct {
	at, slot int32
	position int
}

// Groups fills slots with the start and end of each group of the match text[start:end], or -1 for a group that
// took no part. It leaves the first two slots at -1.
func (s *Searcher) Groups(text []byte, start, end int, slots []int) {
	if s.simulation == nil {
		s.simulation = &simulation{nfa: s.program.forward}
		s.simulation.visited.marks = make([]uint32, len(s.program.forward.code))
	}
	sim, members := s.simulation, s.decoder.members
	for i := range slots {
		slots[i] = -1
	}
	last, _ := s.decoder.before(text, start)
	c, size := s.decoder.at(text, start)
	sim.beginStep()
	sim.add(sim.start, slots, start, members[last].tail, members[c].head)
	for i := start; i < end; {
		m := members[c]
		i += size
		c, size = s.decoder.at(text, i)
		sim.beginStep()
		for t, at := range sim.now.at {
			if in := sim.code[at]; in.op == opRune && sim.sets[in.arg].Has(m.example) {
				sim.add(in.next, sim.now.slots[t*len(slots):][:len(slots)], i, m.tail, members[c].head)
			}
		}
	}
	for t, at := range sim.next.at {
		if at == matchAt {
			copy(slots, sim.next.slots[t*len(slots):])
		}
	}
}

func (s *simulation) beginStep() {
	s.now, s.next = s.next, threadList{s.now.at[:0], s.now.slots[:0]}
	s.visited.clear()
}

// add appends to s.next the threads that a thread at the given instruction becomes without reading.
func (s *simulation) add(at int32, slots []int, position int, before, after context) {
	stack := s.stack[:0]
	stack = append(stack, task{at: at, slot: -1})
	for len(stack) > 0 {
		t := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; t.slot >= 0 {
			slots[t.slot] = t.position
			continue
		}
		for at := t.at; s.visited.add(at); {
			in := s.code[at]
			switch in.op {
			case opMatch, opRune:
				s.next.at, s.next.slots = append(s.next.at, at), append(s.next.slots, slots...)
				in.next = at
			case opSplit:
				stack = append(stack, task{at: in.arg, slot: -1})
			case opAssert:
				if !assertion(in.arg).holds(before, after) {
					in.next = at
				}
			case opSave:
				stack = append(stack, task{slot: in.arg, position: slots[in.arg]})
				slots[in.arg] = position
			}
			at = in.next // a thread that stays where it is ends the loop
		}
	}
	s.stack = stack
}
