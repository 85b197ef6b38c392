package sparksmop.internal.model;

import java.io.Serializable;

/** A fold's coefficients, and the lambda at which they are its solution. */
public record FoldModel(LinearModel coefficients, double lambda) implements Serializable {}
