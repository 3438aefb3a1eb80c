namespace DisdroNet.Server.Alerts;

/// <summary>A fault that a station's neighbours saw. It is stored as JSON, so its properties keep their names.</summary>
/// <param name="To">Once it is over, the time by which the instrument was seen to work.</param>
internal sealed record WitnessedFault(string Kind, DateTime From, DateTime To, string Detail, bool IsOver);
