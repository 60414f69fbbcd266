namespace Inference.Models.Household;

/// <summary>Importance sampling of what a household's tests leave open. The mean of the weights is the household's likelihood.</summary>
internal interface IHouseholdWeights
{
    int Households { get; }

    void SetParameters(double[] values);

    double DrawLogWeight(int household, RandomStream random);
}
