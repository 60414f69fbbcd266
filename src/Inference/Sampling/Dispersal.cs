namespace Inference.Sampling;

/// <summary>A kind of start for a search that must reach modes which the chains' own starts would not.</summary>
/// <param name="Radius">Free coordinates are uniform within this of 0.</param>
/// <param name="Prior">When a draw from the prior takes their place.</param>
internal readonly record struct Dispersal(double Radius, PriorUse Prior)
{
    public static Dispersal InTurn(int turn) => (turn % 8) switch
    {
        1 or 4 => new(2, PriorUse.Always),
        2 => new(6, PriorUse.Never),
        6 => new(2, PriorUse.WhereNarrow),
        3 or 5 => new(20, PriorUse.Never),
        7 => new(60, PriorUse.Never),
        _ => new(2, PriorUse.Never),
    };
}

internal enum PriorUse
{
    Never,
    WhereNarrow,
    Always,
}
