using DisdroNet.Core.Series;

namespace DisdroNet.Core.Network;

/// <summary>The particles at one point of a <see cref="DropVolume"/>.</summary>
/// <param name="Sizes">The classes of the products, moved to the sizes that the particles have there before they evaporate.</param>
/// <param name="ConcentrationsPerM4">N(D) in each class; null where no station sees those particles land.</param>
/// <param name="ReflectivityDbz">The sixth moment, at least <see cref="DropVolume.NoRainDbz"/>; null where the classes that carry it are unknown.</param>
public sealed record DropsAloft(IReadOnlyList<SizeClass> Sizes, IReadOnlyList<double?> ConcentrationsPerM4, double? ReflectivityDbz);

/// <summary>A quantity on a map at one height and time.</summary>
/// <param name="Label">The quantity with its unit.</param>
/// <param name="Values">A row for each latitude, from south to north; null where no station informs the point.</param>
public sealed record MapGrid(
    string Label,
    DateTime Time,
    double HeightM,
    IReadOnlyList<double> Latitudes,
    IReadOnlyList<double> Longitudes,
    IReadOnlyList<IReadOnlyList<double?>> Values);

/// <summary>Reflectivity in the upright plane through two places.</summary>
/// <param name="DistancesM">From <paramref name="From"/>.</param>
/// <param name="ReflectivityDbz">A row for each height, from the ground up; null where no station informs the point.</param>
public sealed record VerticalSection(
    DateTime Time,
    GeoPoint From,
    GeoPoint To,
    IReadOnlyList<double> DistancesM,
    IReadOnlyList<double> HeightsM,
    IReadOnlyList<IReadOnlyList<double?>> ReflectivityDbz);
