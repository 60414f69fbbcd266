using Inference.Graph;

namespace Inference;

/// <summary>A smooth map from free real numbers to the values that a parameter may take.</summary>
internal abstract class Constraint
{
    public static Constraint None { get; } = new Unbounded();

    public static Constraint Positive { get; } = new AboveZero();

    /// <summary>The shape of the free numbers behind a value of this shape.</summary>
    public virtual Shape FreeShape(Shape shape) => shape;

    /// <summary>The value, and terms whose sum is the log Jacobian of the map.</summary>
    public abstract (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape);

    /// <summary>The free numbers behind a value; not finite if the value is not allowed.</summary>
    /// <param name="value">The value, row by row.</param>
    /// <param name="shape">Its shape.</param>
    /// <param name="evaluate">Gives the current values of a bound that depends on earlier unknowns.</param>
    public abstract double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate);

    private sealed class Unbounded : Constraint
    {
        public override (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape) => (free, 0);

        public override double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate) => value;
    }

    private sealed class AboveZero : Constraint
    {
        public override (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape) => (Fn.Exp(free), free);

        public override double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate) => Array.ConvertAll(value, Math.Log);
    }
}
