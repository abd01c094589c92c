// Empty is the Go program that start-up times are compared with.
package main

func main() {}
