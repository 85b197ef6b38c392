/** Products of many columns with several vectors at once, one vector in each SIMD lane. */
package sparksmop.internal.linalg.panel;
