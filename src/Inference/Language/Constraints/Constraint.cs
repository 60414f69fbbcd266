using Inference.Graph;

namespace Inference;

/// <summary>A smooth map from free real numbers to the values that a parameter may take.</summary>
/// <remarks>Each is written in a form whose logs the compiler can take by algebra: see <see cref="Compiler.Passes.CarryLogs"/>.</remarks>
internal abstract class Constraint
{
    public static BoundsConstraint None { get; } = new(null, null);

    /// <summary>Bounds on each element. Either may be absent.</summary>
    public static BoundsConstraint Between(Expr? lower, Expr? upper) => lower is null && upper is null ? None : new(lower, upper);

    /// <summary>The shape of the free numbers behind a value of this shape.</summary>
    public virtual Shape FreeShape(Shape shape) => shape;

    /// <summary>The value, and terms whose sum is the log Jacobian of the map.</summary>
    public abstract (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape);

    /// <summary>The free numbers behind a value; not finite if the value is not allowed.</summary>
    /// <param name="value">The value, row by row.</param>
    /// <param name="shape">Its shape.</param>
    /// <param name="evaluate">Gives the current values of a bound that depends on earlier unknowns.</param>
    public abstract double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate);

    /// <summary>Whether a total that was given as input is what it must be, but for rounding.</summary>
    protected static bool IsAbout(double total, double expected) => Math.Abs(total - expected) <= 1e-6;
}
