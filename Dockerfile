FROM node:24-bookworm AS build
WORKDIR /app
# This image can compile SQLite, should no prebuilt one be had.
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts && npm rebuild better-sqlite3
COPY nest-cli.json tsconfig*.json ./
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
RUN ln -s /app/dist/cli/eers.js /usr/local/bin/eers && install -d -o node -g node -m 700 /data
ENV NODE_ENV=production HOST=0.0.0.0 EERS_DATA_DIR=/data
USER node
VOLUME /data
EXPOSE 3000
ENTRYPOINT ["eers"]
CMD ["serve"]
