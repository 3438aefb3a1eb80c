using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Witnesses;

internal static class WitnessTables
{
    extension(NetworkDb db)
    {
        public DbSet<LoggedHour> LoggedHours => db.Set<LoggedHour>();

        public DbSet<WitnessCase> WitnessCases => db.Set<WitnessCase>();
    }
}
