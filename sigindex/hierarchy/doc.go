// Package hierarchy is the signature file hierarchy of Chen's "Building signature
// trees into OODBs": a filter that finds the records whose nested objects may have
// some values. It gives false drops, but never a miss.
//
// Objects belong to classes, which form a tree with the records at its root. An
// object's signature superimposes its own values and those of every object inside
// it. Each class has a signature file, sized for its own objects, under a signature
// tree. A query descends only into the objects whose signatures cover its own.
//
// A [Builder] gathers the objects in memory and writes them once, and [Open] searches
// what it wrote in place. A value costs about two bytes in the object that has it and
// in each around that one, and an object eight bytes. Equal objects share a signature.
//
// A query for one or two values reaches most leaves of a tree (see
// [signature.LeafShare]). So, unlike in the paper, a large class is stored bit-sliced
// as well, which doubles its size, and its tree serves only the heavier queries.
package hierarchy
