# One image for every service. From the repository's root: docker build -f infra/Dockerfile -t countersign .
FROM node:24-trixie-slim AS build
WORKDIR /source
COPY . .
RUN npm run build
# A new volume takes its owner from the folder that it is mounted on.
RUN for folder in archive mail nats/trust services/gateway services/policy services/voting services/lock-manager \
      services/escalation-scheduler services/notifier services/audit services/tokens services/provisioning; \
    do mkdir -p "/empty/data/$folder"; done

# Node and its libraries: no shell, and no package manager.
FROM gcr.io/distroless/nodejs24-debian13:nonroot
WORKDIR /app
# The bundle holds every dependency, so the image needs no node_modules.
COPY --from=build /source/infra/package.json ./
COPY --from=build /source/infra/dist ./dist
COPY --from=build --chown=65532:65532 /empty/ /
USER 65532:65532

ENV PATH=/nodejs/bin \
    NODE_ENV=production \
    COUNTERSIGN_DATA_DIR=/data \
    COUNTERSIGN_ARCHIVE_DIR=/data/archive \
    COUNTERSIGN_MAIL_DIR=/data/mail \
    COUNTERSIGN_HOST=0.0.0.0 \
    COUNTERSIGN_PORT=8080 \
    COUNTERSIGN_HEALTH_PORT=8081
EXPOSE 8080
HEALTHCHECK --interval=10s --start-period=30s CMD ["node", "-e", \
  "fetch(`http://127.0.0.1:${process.env.COUNTERSIGN_HEALTH_PORT}/readyz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]

# The flags that `countersign up --split` gives a service, to keep it small.
ENTRYPOINT ["node", "--max-semi-space-size=4", "--heap-growing-percent=30", "--max-opt=2", "--v8-pool-size=1", "/app/dist/countersign.js"]
CMD ["--help"]
