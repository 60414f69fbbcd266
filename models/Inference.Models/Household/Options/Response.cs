namespace Inference.Models.Household;

/// <summary>The form of f, which turns a source's signal (a viral value, or days since infection) into infectiousness.</summary>
internal enum Response
{
    Log10,
    Ct,
    Generation,
    Constant,
}
