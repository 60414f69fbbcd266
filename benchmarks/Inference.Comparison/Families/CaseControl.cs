using System.Text.Json;
using Inference.Comparison.Cases;
using Inference.Models.CaseControl;

namespace Inference.Comparison.Families;

/// <summary>Smoking and lung cancer in 242 matched sets, adjusted for misreporting. The counts are in the repository.</summary>
internal sealed class CaseControl : FamilyCase
{
    private static readonly PriorRange s_oddsRatio = new(6.73, 12.11), s_sensitivity = new(0.8, 0.99), s_specificity = new(0.9, 0.99);

    public override string Name => "case_control";

    public override IReadOnlyList<string> Variables => ["odds_ratio", "sensitivity", "specificity"];

    public override Model Build(CaseData data) => CaseControlModel.CreateModel(
        new Exposure("smoking", Array.ConvertAll(data["counts"], count => (int)count)) { OddsRatioPrior = s_oddsRatio }, s_sensitivity,
        s_specificity);

    /// <summary>The real counts, which are always at hand, and the beta distributions that have the priors' ranges.</summary>
    public override object Simulate(RandomStream random)
    {
        JsonElement reference = ReadReference("case-control.json"), smoking = reference.GetProperty("smoking");
        JsonElement BetaOf(PriorRange range) => reference.GetProperty("beta_from_quantiles").EnumerateArray()
            .Single(row => row.GetProperty("lower").GetDouble() == range.Lower).GetProperty("beta");
        return new
        {
            M = 2,
            counts = smoking.GetProperty("counts"),
            odds_ratio_prior = smoking.GetProperty("or_prior_beta"),
            sensitivity_prior = BetaOf(s_sensitivity),
            specificity_prior = BetaOf(s_specificity),
        };
    }

    public override CaseInput Load(string shared) =>
        new(
            Simulated(),
            IsSimulated: false,
            Moments(ReadReference("case-control.json").GetProperty("smoking").GetProperty("adjusted_at_0.8_0.9")));
}
