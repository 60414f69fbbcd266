namespace Inference.Models.Household;

/// <summary>A simulated study: the tests that a fit sees, and the truth behind them.</summary>
public sealed class HouseholdSimulation
{
    internal HouseholdSimulation(
        HouseholdTests tests, InfectionTable infections, IReadOnlyDictionary<string, double> truth, IReadOnlyList<string> warnings) =>
        (Tests, Infections, Truth, Warnings) = (tests, infections, truth, warnings);

    /// <summary>The tests, ready to fit.</summary>
    public HouseholdTests Tests { get; }

    /// <summary>Every infection, seen or not, with its infector.</summary>
    public InfectionTable Infections { get; }

    /// <summary>
    /// The true parameters under the names that a fit gives them, relative to the reference role.
    /// There is no alpha if it differs between roles.
    /// </summary>
    public IReadOnlyDictionary<string, double> Truth { get; }

    /// <summary>What a user should know about the settings.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
