using Inference.Results;

namespace Inference.Models.Household;

/// <summary>A simulated study: the tests that a fit sees, and the truth behind them.</summary>
public sealed class HouseholdSimulation
{
    internal HouseholdSimulation(HouseholdTests tests, InfectionTable infections, Scenario scenario)
    {
        Dictionary<string, double> truth = scenario.Truth();
        if (scenario.Options.Fit.Infections == InfectionModel.Hidden)
        {
            truth[HistoryParameters.Infections] = infections.Rows.Count(row => row.InfectionDay is not null);
        }

        (Tests, Infections, Truth, SurveillanceCurve, Findings) = (tests, infections, truth, scenario.SurveillanceCurve, scenario.Findings);
    }

    /// <summary>The tests, ready to fit.</summary>
    public HouseholdTests Tests { get; }

    /// <summary>Every infection, seen or not, with its infector.</summary>
    public InfectionTable Infections { get; }

    /// <summary>
    /// The true parameters under the names that a fit gives them, relative to the reference role.
    /// There is no alpha if it differs between roles. For a fit of hidden infections, it also has their number as "infections".
    /// </summary>
    public IReadOnlyDictionary<string, double> Truth { get; }

    /// <summary>The surveillance curve on days 1, 2, ..., with a maximum of 1; null if none was given.</summary>
    public IReadOnlyList<double>? SurveillanceCurve { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>What a user should know about the settings.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();
}
