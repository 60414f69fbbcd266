using Inference.Common;

namespace Inference.Numerics;

/// <summary>A number with its derivatives by two shapes, so that a series or continued fraction differentiates itself.</summary>
internal readonly record struct Dual(double Value, double ByA, double ByB)
{
    public static implicit operator Dual(double value) => new(value, 0, 0);

    public static Dual operator -(Dual x) => new(-x.Value, -x.ByA, -x.ByB);

    public static Dual operator +(Dual x, Dual y) => new(x.Value + y.Value, x.ByA + y.ByA, x.ByB + y.ByB);

    public static Dual operator -(Dual x, Dual y) => new(x.Value - y.Value, x.ByA - y.ByA, x.ByB - y.ByB);

    public static Dual operator *(Dual x, double y) => new(x.Value * y, x.ByA * y, x.ByB * y);

    public static Dual operator *(Dual x, Dual y) =>
        new(x.Value * y.Value, x.ByA * y.Value + x.Value * y.ByA, x.ByB * y.Value + x.Value * y.ByB);

    public static Dual operator /(Dual x, Dual y)
    {
        double inverse = 1 / y.Value, ratio = x.Value * inverse;
        return new(ratio, (x.ByA - ratio * y.ByA) * inverse, (x.ByB - ratio * y.ByB) * inverse);
    }

    public Dual Log() => new(Math.Log(Value), ByA / Value, ByB / Value);

    public Dual Log1p() => new(NearOne.Log1p(Value), ByA / (1 + Value), ByB / (1 + Value));

    /// <summary>Whether adding this to a sum would change neither its value nor its derivatives. NaN counts, so that loops end.</summary>
    public bool IsLostIn(Dual sum)
    {
        const double Precision = 1e-16;
        double floor = Precision * Math.Abs(sum.Value);
        return !(Math.Abs(Value) > floor
            || Math.Abs(ByA) > Precision * (floor + Math.Abs(sum.ByA))
            || Math.Abs(ByB) > Precision * (floor + Math.Abs(sum.ByB)));
    }
}
