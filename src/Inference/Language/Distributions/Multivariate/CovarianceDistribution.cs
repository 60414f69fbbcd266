using Inference.Graph;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>An improper prior that is flat over the lower triangle of a symmetric, positive definite matrix.</summary>
    public static Distribution FlatCovariance(int size) => new FlatCovarianceDistribution(size);

    /// <summary>A distribution of a covariance matrix, or of its Cholesky factor.</summary>
    private abstract class CovarianceDistribution(string name, int size, bool isFactor, params Argument[] arguments)
        : Distribution(name, Shape.Matrix(size, size), [], arguments)
    {
        internal override CovarianceConstraint Constraint => new(Event.Rows, isFactor);

        protected bool IsFactor => isFactor;

        internal override Expr LogDensityInSupport(Expr x) => FromFactor(isFactor ? x : Cholesky(x));

        internal override Expr LogDensityAnywhere(Expr x) => Where(
            Terms.Total([.. Conditions("x", x).Select(each => Sum(each.Allowed.Excludes(each.Value)))])!,
            double.NegativeInfinity,
            LogDensityInSupport(x));

        internal override void CheckData(string name, Expr values) =>
            Array.ForEach(Conditions(name, values), each => each.Allowed.Check(each.Name, Name, each.Value, skipNaN: false));

        /// <summary>The log density of the matrix, from its factor.</summary>
        protected abstract Expr LogDensityOfProduct(Expr factor);

        private protected override Expr LogDensityOfParameter(Expr free, Expr value) =>
            FromFactor(isFactor ? value : Constraint.Factor(free));

        private Expr FromFactor(Expr factor) =>
            LogDensityOfProduct(factor) + (isFactor ? CovarianceConstraint.LogJacobianOfProduct(Log(Diagonal(factor))) : 0);

        private Argument[] Conditions(string name, Expr x) =>
            isFactor ? EllipticalDistribution.FactorConditions(name, x) : [EllipticalDistribution.CovarianceCondition(name, x)];
    }

    private sealed class FlatCovarianceDistribution(int size)
        : CovarianceDistribution(nameof(FlatCovariance), size, isFactor: false, new Argument("size", size, Support.Positive))
    {
        internal override string WhyNoDraws => "a flat prior is improper. Give the parameter a proper one";

        protected override Expr LogDensityOfProduct(Expr factor) => 0;
    }
}
