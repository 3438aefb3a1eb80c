namespace DisdroNet.Core.Simulation;

/// <summary>Something that goes wrong at a simulated station for a while.</summary>
public abstract record Fault(Period Period);

/// <summary>No water reaches the bucket.</summary>
public sealed record GaugeBlockage(Period Period) : Fault(Period);

/// <summary>The sensor reports no drops.</summary>
public sealed record SensorOutage(Period Period) : Fault(Period);

/// <summary>The laser sees extinction that is not rain's.</summary>
public sealed record FogBank(Period Period, double ExtinctionPerM = 1.3e-3) : Fault(Period);

/// <summary>The sensor reports peaks that are not drops, in wet and dry weather.</summary>
/// <param name="LikeDiameterM">The drop that the median false peak resembles.</param>
public sealed record FalsePeaks(Period Period, double RatePerS = 0.15, double LikeDiameterM = 2.5e-3) : Fault(Period);

/// <summary>From a time on, every amplitude is multiplied by a factor.</summary>
public sealed record GainChange(DateTime Time, double Factor) : Fault(Period.Always with { From = Time });
