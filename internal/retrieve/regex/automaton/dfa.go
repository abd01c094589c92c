package automaton

import (
	"encoding/binary"
)

// cacheBytes bounds the memory of one DFA. When it is used up, the states are dropped and built anew, so at worst
// each character costs one step of the NFA.
const cacheBytes = 8 << 20

// stateOverhead is about what a state takes beside its row and the bytes of its key.
const stateOverhead = 64

// A state is the offset of its row in the table. In the table it is negated if the search loop must stop to look
// at its flags.
type state = int32

const unknown state = -1 // a transition that is not built yet

// The flags of a state. The low bits are the context of the character last read.
const (
	matched  = contexts << iota // a match ended just before the character last read
	noStarts                    // no more matches may start
	idle                        // no match is under way
	dead                        // and none can start, at least before the next edge
)

// A dfa is the part of an NFA's deterministic automaton that the text has needed so far. A state stands for a
// list of NFA threads in order of priority. Assertions wait for the next character, so a match shows one
// character late.
type dfa struct {
	*nfa
	members  []member
	anchored bool // whether matches start only at an edge
	limit    int  // of used

	table  []state // a row for each state, a column for each class
	keys   []string
	states map[string]state // by key: the flags, then the threads, four bytes each
	starts [contexts]state
	used   int // bytes
	resets int

	visited visitedSet
	stack   []int32
	key     []byte
}

func newDFA(n *nfa, a *alphabet, anchored bool) *dfa {
	d := &dfa{nfa: n, members: a.members, anchored: anchored, limit: cacheBytes, states: map[string]state{}}
	d.visited.marks = make([]uint32, len(n.code))
	d.reset()
	return d
}

func (d *dfa) reset() {
	clear(d.states)
	clear(d.keys)
	// Row 0 is left unused, so that no state is 0 or, negated, unknown.
	d.table, d.keys = append(d.table[:0], make([]state, len(d.members))...), append(d.keys[:0], "")
	d.starts, d.used = [contexts]state{}, 0
	d.resets++
}

// startState returns the state in which a search begins, next to a character with the given context.
func (d *dfa) startState(last context) state {
	if d.starts[last] == 0 {
		d.key = append(d.key[:0], 0)
		flags := int32(last & (d.sees | isEdge))
		if d.reversed {
			d.key, flags = binary.LittleEndian.AppendUint32(d.key, uint32(d.start)), flags|noStarts
		}
		s := d.intern(flags)
		d.starts[last] = max(s, -s)
	}
	return d.starts[last]
}

// next returns the table's entry for s and c. If it has to build it, all other states may become invalid.
func (d *dfa) next(s state, c class) state {
	if to := d.table[s+c]; to != unknown {
		return to
	}
	return d.build(s, c)
}

func (d *dfa) build(s state, c class) state {
	from, m := d.table[s+flagsColumn], d.members[c]
	before, after, last := context(from%contexts), m.head, m.tail
	if d.reversed {
		before, after, last = m.tail, before, m.head
	}
	d.stack = d.stack[:0]
	if from&noStarts == 0 {
		d.stack = append(d.stack, d.start)
	}
	for threads := d.keys[int(s)/len(d.members)][1:]; threads != ""; threads = threads[:len(threads)-4] {
		d.stack = append(d.stack, int32(binary.LittleEndian.Uint32([]byte(threads[len(threads)-4:]))))
	}
	flags := from&noStarts | int32(last)
	if d.advance(m.example, before, after) {
		flags |= matched | noStarts
	}
	resets := d.resets
	to := d.intern(flags)
	if d.resets == resets {
		d.table[s+c] = to
	}
	return to
}

// advance runs the threads on the stack over r, lists those that live on in d.key, and reports whether one
// matched before r.
func (d *dfa) advance(r rune, before, after context) (isMatch bool) {
	d.visited.clear()
	d.key = append(d.key[:0], 0)
	for len(d.stack) > 0 {
		at := d.stack[len(d.stack)-1]
		d.stack = d.stack[:len(d.stack)-1]
		if !d.visited.add(at) {
			continue
		}
		switch in := d.code[at]; in.op {
		case opMatch:
			if !d.reversed {
				return true // the threads that are left have lower priority
			}
			isMatch = true
		case opRune:
			if d.sets[in.arg].Has(r) {
				d.key = binary.LittleEndian.AppendUint32(d.key, uint32(in.next))
			}
		case opSplit:
			d.stack = append(d.stack, in.arg, in.next)
		case opAssert:
			if assertion(in.arg).holds(before, after) {
				d.stack = append(d.stack, in.next)
			}
		case opSave:
			d.stack = append(d.stack, in.next)
		}
	}
	return isMatch
}

// intern returns the table entry for the state with the given flags and the threads in d.key.
func (d *dfa) intern(flags int32) state {
	if len(d.key) == 1 {
		flags |= idle
		if flags&noStarts != 0 || d.anchored && context(flags)&isEdge == 0 {
			flags |= dead
		}
	}
	d.key[0] = byte(flags)
	s, ok := d.states[string(d.key)]
	if !ok {
		size := 4*len(d.members) + len(d.key) + stateOverhead
		if d.used+size > d.limit {
			d.reset()
		}
		d.used += size
		s = state(len(d.table))
		d.table = append(d.table, flags)
		for range len(d.members) - 1 {
			d.table = append(d.table, unknown)
		}
		key := string(d.key)
		d.keys, d.states[key] = append(d.keys, key), s
	}
	if flags&(matched|dead) != 0 {
		return -s
	}
	return s
}

// A visitedSet is a set of instructions that is emptied in constant time.
type visitedSet struct {
	marks []uint32
	round uint32
}

func (v *visitedSet) clear() {
	if v.round++; v.round == 0 {
		clear(v.marks)
		v.round = 1
	}
}

// add reports whether at is new.
func (v *visitedSet) add(at int32) bool {
	isNew := v.marks[at] != v.round
	v.marks[at] = v.round
	return isNew
}
