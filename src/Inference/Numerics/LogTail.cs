namespace Inference.Numerics;

/// <summary>The log of a tail probability, with its derivatives by the point and by up to two shapes.</summary>
internal readonly record struct LogTail(double Value, double ByPoint, double ByA = 0, double ByB = 0)
{
    public static LogTail Nothing => new(double.NegativeInfinity, 0);

    public static LogTail Everything => new(0, 0);

    public static LogTail Undefined => new(double.NaN, double.NaN, double.NaN, double.NaN);

    /// <summary>The other tail.</summary>
    public LogTail Complement()
    {
        double value = Special.Log1mExp(Math.Min(Value, 0));
        double factor = -Math.Exp(Value - value);
        return factor == 0 || double.IsNegativeInfinity(value) ? new(value, 0) : new(value, factor * ByPoint, factor * ByA, factor * ByB);
    }

    /// <summary>The same tail as seen with the point's sign changed and the shapes exchanged.</summary>
    public LogTail Mirror() => new(Value, -ByPoint, ByB, ByA);
}
