using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>A distribution of counts in classes, whose total is either given or taken from the values.</summary>
internal abstract class CountsDistribution(string name, Expr? trials, Argument[] classes)
    : Distribution(name, Shape.Vector(classes[0].Width), [], trials is null ? classes : [Argument.Count("trials", trials), .. classes])
{
    internal override Support Support => Support.Count;

    internal override string? WhyNoDraws => trials is null ? "it has no number of trials. Give that as the first argument" : null;

    /// <summary>The argument that has an element a class.</summary>
    protected Expr Classes => Arguments[^1].Value;

    internal override Distribution For(Expr values)
    {
        if (trials is not null)
        {
            return this;
        }

        // Counts that are not allowed must not spoil the total: they get their own sentence, or a density of 0.
        BatchOf("The value", Rows.Like(values, Classes).Shape);
        return WithTrials(Rows.Sums(Where((values >= 0) & (values < double.PositiveInfinity), Floor(values), 0)));
    }

    internal override Expr LogDensityInSupport(Expr x) => LogMassOf(Rows.Like(x, Classes)) + Require(Equal(Rows.Sums(x), trials!));

    internal override void CheckData(string name, Expr values)
    {
        base.CheckData(name, values);
        new Support(trials, trials).Check($"The sum of {name}", Name, Rows.Sums(values), skipNaN: true);
    }

    protected abstract Distribution WithTrials(Expr total);

    protected abstract Expr LogMassOf(Expr counts);
}
